import { fromPromise } from 'xstate';
import type { LookupInput, LookupOutput } from '../../machines/session/base.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { throwIfAborted } from '../base/throw-if-aborted.js';
import { readBalancerAnswer } from '../protocol/balancer.js';
import { askBalancer } from './ask-balancer.js';
import { awaitTurn, dialTimeout, heedRateLimit } from './dialing.js';
import { runtimeOf } from '../calls/runtime.js';

/** Asks the balancer for a node, once. */
export const lookup = fromPromise<LookupOutput, LookupInput>(
  ({ input, signal }) =>
    new Promise((resolve, reject) => {
      // React restarts a stopped actor, which would take its first run's abort for the second run's failure.
      lookUp(input, signal).then(resolve, (error: unknown) => signal.aborted || reject(error));
    }),
);

async function lookUp(input: LookupInput, signal: AbortSignal): Promise<LookupOutput> {
  const runtime = runtimeOf(input);
  const { settings, time, secrets } = runtime;
  await new Promise<void>((resolve, reject) => {
    const leaveLine = awaitTurn(runtime, (slot) => resolve(slot?.release()));
    signal.addEventListener('abort', () => reject(leaveLine()));
  });
  throwIfAborted(signal);

  const timeout = dialTimeout(runtime, input);
  const request = new AbortController();
  const cancelTimer = time.after(timeout, () => request.abort());
  signal.addEventListener('abort', () => request.abort());
  try {
    const answer = await askBalancer(settings, time, request.signal);
    return readBalancerAnswer(settings.balancerUrl, answer, (text) => secrets.scrub(text));
  } catch (error) {
    if (request.signal.aborted) {
      const message = `The balancer did not answer within ${timeout} ms. Check the network and try again.`;
      throw new BlazeauthError('timed_out', message, { retryable: true });
    }
    heedRateLimit(runtime, error as BlazeauthError);
    throw error;
  } finally {
    cancelTimer();
    request.abort();
  }
}
