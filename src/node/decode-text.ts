/** UTF-8 or UTF-16, with or without a byte-order mark. Undefined for anything else. It may alter `bytes`. */
export function decodeText(bytes: Buffer): string | undefined {
  const encoding = detectEncoding(bytes);
  try {
    // Not every build of Node can decode big-endian text. The decoder drops the byte-order mark.
    if (encoding === 'utf-16be') bytes.swap16();
    const text = new TextDecoder(encoding === 'utf-8' ? encoding : 'utf-16le', { fatal: true }).decode(bytes);
    // Binary data and UTF-32 can decode without an error, but not without a NUL.
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

function detectEncoding(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero that most of its characters have on one side.
  const isMostlyZero = (side: number): boolean =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === side).length > bytes.length / 4;
  if (isMostlyZero(1)) return 'utf-16le';
  return isMostlyZero(0) ? 'utf-16be' : 'utf-8';
}
