const RESERVED_CHARACTERS = /[\p{Cc}/\\:*?"<>|]/gu;
/** Windows opens a device for these, whatever their extension. */
const DEVICE = /^(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;
/** These reorder or hide what a person reads, so that `gpj.exe` passes for a picture. */
const INVISIBLE = /[\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu;
const MAX_NAME_BYTES = 255;

/** Why Windows cannot have a file or a folder of this name, if it cannot. Node would make some that nothing else can open. */
export function windowsObjectionTo(name: string): string | undefined {
  // Windows does take the control characters above ASCII.
  const character = name.match(RESERVED_CHARACTERS)?.find((found) => found < '\x7f');
  if (character) return `Windows allows no ${JSON.stringify(character)} in a name`;
  if (DEVICE.test(name)) return 'Windows keeps that name for a device';
  return /[ .]$/.test(name) ? 'Windows allows no dot or space at the end of a name' : undefined;
}

/** The last part of a remote file's name, as a name that is plain and visible on every system. */
export function safeFileName(remoteName: string): string {
  const last = remoteName.split(/[/\\]/).filter(Boolean).at(-1) ?? '';
  const plain = last
    .replace(RESERVED_CHARACTERS, '_')
    .replace(INVISIBLE, '_')
    // A leading dot hides a file, and may make it a shell's settings. A leading dash makes it a flag.
    .replace(/^[\s.-]+/, '_');
  const named = DEVICE.test(plain) ? `_${plain}` : plain;
  const [extension = ''] = /\.\w{1,16}$/.exec(named) ?? [];
  const stem = cutToBytes(named.slice(0, named.length - extension.length), MAX_NAME_BYTES - extension.length);
  return (stem + extension).replace(/[\s.]+$/, '') || '_';
}

/** The longest start of `text` that has whole characters and fits in so many bytes of UTF-8. */
export function cutToBytes(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
