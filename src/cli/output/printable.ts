// Controls, line separators and the marks that reorder text. Joiners stay: emoji and Persian need them.
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** One line with nothing that a terminal would obey. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Parts to escape and write one at a time, since escapes make text six times as long. None splits a line end. */
export function slicesOf(text: string): string[] {
  return text.match(/[^]{1,65536}\n?/gu) ?? [];
}

/** Like `printable`, but keeps tabs and line ends. A lone carriage return could overwrite a line. */
export function printableBlock(text: string): string {
  return text.replace(/(\r?\n|\t)|[^\r\n\t]+|\r/g, (run, layout?: string) => layout ?? printable(run));
}
