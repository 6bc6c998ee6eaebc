import { invalidArgument } from '../base/invalid-argument.js';
import type { DownloadState } from './download-state.js';
import type { Sink } from './sink.js';

/** A stopped download, to pass as `resume`. It works once, in any session of this process. */
export interface TransferToken {
  readonly name: string;
  readonly received: number;
  /** Null if the server had not named the size yet. */
  readonly total: number | null;
}

/** Kept beside the token, so that logging one shows neither the server's token nor any bytes. */
const states = new WeakMap<TransferToken, DownloadState>();

export function issueToken(name: string, state: DownloadState): TransferToken {
  const token = Object.freeze({ name, received: state.received, total: state.total ?? null });
  states.set(token, state);
  return token;
}

/** The download state of a download of this file into this kind of sink. The token stays good until `spendToken`. */
export function stateOf<Target extends Sink>(
  token: TransferToken,
  name: string,
  kind: new (...args: never) => Target,
): DownloadState<Target> {
  const state = states.get(token);
  if (!state) throw invalidArgument('resume must be an unused token from stopDownload().');
  if (token.name !== name || !(state.sink instanceof kind)) {
    throw invalidArgument('A token resumes only the file and the kind of download that it stopped.');
  }
  return state as DownloadState<Target>;
}

export function spendToken(token: TransferToken): void {
  states.delete(token);
}
