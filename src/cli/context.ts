import type { Inspector } from '../index.js';
import type { Flags } from './flags.js';
import type { Output } from './output/output.js';

/** What every command works with. */
export interface Context {
  readonly flags: Flags;
  readonly output: Output;
  /** Aborts on Ctrl-C, on SIGTERM and when nobody reads standard output any more. */
  readonly signal: AbortSignal;
  /** Stands in for SIGINT, which a terminal does not send while it is in raw mode. */
  interrupt(): void;
  /** Starts the inspector, if `--inspect` asked for one. */
  inspector(): Promise<Inspector | undefined>;
}
