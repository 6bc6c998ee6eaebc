import { silenceAfter } from '../../machines/session/recovery-rules.js';
import type { LookupInput } from '../../machines/session/base.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { Slot } from '../calls/rate-limiter.js';
import type { Runtime } from '../calls/runtime.js';
import { ownTimeout } from '../calls/settings.js';

/** The limit on a lookup or a dial. A redial is always bounded, or one silent node would end the recovery. */
export function dialTimeout({ session, settings }: Runtime, input: LookupInput): number {
  if (session.getSnapshot().context.attempt > 0) return ownTimeout(settings);
  return input.timeout === null ? settings.timeout : input.timeout || Infinity;
}

/** Runs `start` once the pacer has room for a packet, perhaps at once. Returns a function that gives up waiting. */
export function awaitTurn(
  { limiter, dispatcher: { deadlines } }: Runtime,
  start: (slot: Slot | undefined) => void,
): () => void {
  if (!limiter) {
    start(undefined);
    return () => {};
  }
  // Every call waits behind the dial, and time held by the pacer counts against none.
  deadlines.freeze(start);
  const leaveLine = limiter.reserve((slot) => {
    deadlines.thaw(start);
    start(slot);
  }, true);
  return () => {
    leaveLine();
    deadlines.thaw(start);
  };
}

/** After a rate limit, holds back everything that shares the limiter, a later `connect()` included. */
export function heedRateLimit({ limiter, settings }: Runtime, error: BlazeauthError): void {
  if (error.code === 'rate_limited') limiter?.keepSilent(silenceAfter(error, settings.policy));
}
