import { invalidArgument } from '../base/invalid-argument.js';
import type { Ledger } from './download-state.js';
import type { Sink } from './sink.js';

/** A stopped download, to pass as `resume`. It works once, in any session of this process. */
export interface TransferToken {
  readonly name: string;
  readonly received: number;
  /** Null if the server had not named the size yet. */
  readonly total: number | null;
}

/** Kept beside the token, so that logging one shows neither the server's token nor any bytes. */
const ledgers = new WeakMap<TransferToken, Ledger>();

export function issueToken(name: string, ledger: Ledger): TransferToken {
  const token = Object.freeze({ name, received: ledger.received, total: ledger.total ?? null });
  ledgers.set(token, ledger);
  return token;
}

/** The ledger of a download of this file into this kind of sink. The token stays good until `spendToken`. */
export function ledgerOf<Target extends Sink>(
  token: TransferToken,
  name: string,
  kind: new (...args: never) => Target,
): Ledger<Target> {
  const ledger = ledgers.get(token);
  if (!ledger) throw invalidArgument('resume must be an unused token from stopDownload().');
  if (token.name !== name || !(ledger.sink instanceof kind)) {
    throw invalidArgument('A token resumes only the file and the kind of download that it stopped.');
  }
  return ledger as Ledger<Target>;
}

export function spendToken(token: TransferToken): void {
  ledgers.delete(token);
}
