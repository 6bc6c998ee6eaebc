import { fromPromise } from 'xstate';
import type { LookupInput, LookupOutput } from '../../machines/session/base.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { balancerError, readBalancerAnswer } from '../protocol/balancer.js';
import { isRetryableStatus } from '../protocol/is-retryable-status.js';
import { rateLimitError, retryAfterOf } from '../protocol/rate-limit.js';
import type { HttpFailure } from '../transport/contract.js';
import { platform } from '../transport/platform.js';
import { awaitTurn, dialTimeout, heedRateLimit } from './dialing.js';
import { runtimeOf, type Runtime } from '../calls/runtime.js';

// An answer is about a hundred bytes, and even an error page is seldom larger than this.
const MAX_BODY_BYTES = 65_536;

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
  await new Promise<void>((resolve, reject) => {
    const leaveLine = awaitTurn(runtime, (slot) => resolve(slot?.release()));
    signal.addEventListener('abort', () => reject(leaveLine()));
  });
  signal.throwIfAborted();

  const timeout = dialTimeout(runtime, input);
  const request = new AbortController();
  const cancelTimer = runtime.time.after(timeout, () => request.abort());
  signal.addEventListener('abort', () => request.abort());
  try {
    return await ask(runtime, request.signal);
  } catch (error) {
    if (request.signal.aborted) {
      const message = `The balancer did not answer within ${timeout} ms. Check the network and try again.`;
      throw new BlazeauthError('timed_out', message, { retryable: true });
    }
    if (error instanceof BlazeauthError) {
      heedRateLimit(runtime, error);
      throw error;
    }
    const { kind, message } = error as HttpFailure;
    const remedy =
      kind === 'untrusted' ? 'it is not trusted; check the tls option' : 'check the network and balancerUrl';
    throw balancerError(`${remedy} (${message})`, kind !== 'untrusted', { cause: error });
  } finally {
    cancelTimer();
    request.abort();
  }
}

async function ask({ settings, time, secrets }: Runtime, signal: AbortSignal): Promise<LookupOutput> {
  const response = await platform.get(settings.balancerUrl, { ...settings.network, signal });
  if (response.status === 429) throw rateLimitError(retryAfterOf(response.header('retry-after'), time.now()));
  const decoder = new TextDecoder();
  let body = '';
  let size = 0;
  for await (const bytes of response.body) {
    size += bytes.length;
    if (size > MAX_BODY_BYTES) {
      const cause = `its HTTP ${response.status} answer is too large, over ${MAX_BODY_BYTES} bytes. Check balancerUrl`;
      throw balancerError(cause, isRetryableStatus(response.status));
    }
    body += decoder.decode(bytes, { stream: true });
  }
  return readBalancerAnswer(settings.balancerUrl, response.status, body, (text) => secrets.scrub(text));
}
