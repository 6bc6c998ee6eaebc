import { Channel, type Span } from './channel.js';

export type Line = readonly Span[];

/** Results go to standard output, as text or as JSON. Everything else goes to standard error. */
export class Output {
  readonly out = new Channel(process.stdout);
  readonly err = new Channel(process.stderr);
  isJson = false;

  /** Prints `data` as one line of JSON under `--json`, and otherwise the lines. */
  result(data: object, ...lines: readonly Line[]): void {
    this.err.clearStatus();
    if (this.isJson) this.out.line(JSON.stringify(data));
    else for (const line of lines) this.out.line(...line);
  }
}
