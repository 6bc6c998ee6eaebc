type Bytes = Uint8Array<ArrayBuffer>;

/** A multiple of three, so that the pieces join, and far below any engine's limit on arguments. */
const PIECE_BYTES = 3 * 4096;

// Newer browsers have both conversions built in, and those are many times faster.
export function toBase64(bytes: Bytes & { toBase64?(): string }): string {
  if (bytes.toBase64) return bytes.toBase64();
  let text = '';
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + PIECE_BYTES)));
  }
  return text;
}

export function fromBase64(text: string): Bytes {
  const built = (Uint8Array as { fromBase64?(text: string): Bytes }).fromBase64?.(text);
  if (built) return built;
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
