import { retryAfterOf } from '../base/http-status.js';
import type { Time } from '../calls/clock.js';
import type { Settings } from '../calls/settings.js';
import { MAX_ANSWER_LENGTH, balancerError, type BalancerAnswer } from '../protocol/balancer.js';
import type { HttpFailure } from '../transport/contract.js';
import { kindOfFailure } from '../transport/failure.js';
import { platform } from '../transport/platform.js';

/** Makes the lookup's request. It fails as `balancer` if no answer comes. */
export async function askBalancer(
  { balancerUrl, network }: Settings,
  time: Pick<Time, 'now'>,
  signal: AbortSignal,
): Promise<BalancerAnswer> {
  try {
    const response = await platform.get(balancerUrl, { ...network, signal });
    const { status, header, isRedirected } = response;
    const decoder = new TextDecoder();
    let body = '';
    // A rate limit holds whatever becomes of its page.
    for await (const bytes of status === 429 ? [] : (response.decode?.(response.body) ?? response.body)) {
      body += decoder.decode(bytes, { stream: true });
      if (body.length > MAX_ANSWER_LENGTH) break;
    }
    return {
      status,
      body,
      isRedirected,
      retryAfter: retryAfterOf(header('retry-after'), time.now(), header('date')),
    };
  } catch (cause) {
    const { message, advice, code, retryable = true, retryAfter } = cause as HttpFailure;
    const problem = advice
      ? `${message.replace(/^The/, 'the')}. ${advice}`
      : `check the network and balancerUrl (${message})`;
    throw balancerError(problem, retryable, { cause, retryAfter, kind: kindOfFailure(retryable, code) });
  }
}
