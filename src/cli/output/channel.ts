import { printable, slicesOf } from './printable.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
const CLEAR_LINE = '\r\u001b[K';

export type Style = keyof typeof STYLES;

/** A piece of a line. Styles are data, so that all text can be escaped and no server can forge one. */
export type Span = string | readonly [Style, string];

/** Standard output or standard error. */
export class Channel {
  readonly stream: NodeJS.WriteStream;
  /** Whether a person is watching, on a terminal that can redraw a line. */
  readonly isLive: boolean;
  readonly hasColor: boolean;
  #hasStatus = false;

  constructor(stream: NodeJS.WriteStream) {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    this.stream = stream;
    this.isLive = stream.isTTY === true && TERM !== 'dumb';
    this.hasColor = !NO_COLOR && (FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : this.isLive);
  }

  get width(): number {
    return this.stream.columns || 80;
  }

  line(...spans: readonly Span[]): void {
    this.clearStatus();
    let line = '';
    for (const span of spans) {
      const [style, text] = typeof span === 'string' ? [undefined, span] : span;
      for (const [index, slice] of slicesOf(text).entries()) {
        // Only a huge line goes out in parts, and as bytes, which do not wait on the heap.
        if (index > 0) this.stream.write(Buffer.from(line));
        line = (index > 0 ? '' : line) + this.#paint(style, printable(slice));
      }
    }
    this.stream.write(`${line}\n`);
  }

  /** Shows a line that the next one replaces, on a terminal only. */
  status(text: string): void {
    if (!this.isLive) return;
    // A line that wrapped could not be erased.
    this.stream.write(CLEAR_LINE + printable(text).slice(0, this.width - 1));
    this.#hasStatus = true;
  }

  clearStatus(): void {
    if (this.#hasStatus) this.stream.write(CLEAR_LINE);
    this.#hasStatus = false;
  }

  /** Resolves once all that was written has left the process, or has failed to. */
  flush(): Promise<void> {
    return new Promise((resolve) => this.stream.write('', () => setImmediate(resolve)));
  }

  #paint(style: Style | undefined, text: string): string {
    return style && this.hasColor ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text;
  }
}
