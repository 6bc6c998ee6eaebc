import type { Settings } from '../../calls/settings.js';
import { onAbort } from '../../base/on-abort.js';
import type { SignIn } from '../../index.js';
import type { CaseRecord } from './case-record.js';
import type { Redactor } from './redactor.js';

/** The server under examination, and what is needed to talk to it and write down what it says. */
export interface Patient {
  readonly settings: Settings;
  readonly signIn: SignIn;
  readonly record: CaseRecord;
  readonly redactor: Redactor;
  readonly signal: AbortSignal;
}

/** Aborts on Ctrl-C, or when one step's time is up. */
export function stepSignal({ settings: { timeout }, signal }: Patient): AbortSignal {
  const step = new AbortController();
  const abort = (): void => step.abort();
  if (signal.aborted) abort();
  onAbort(signal, abort);
  if (timeout < 2 ** 31) setTimeout(abort, timeout).unref();
  return step.signal;
}
