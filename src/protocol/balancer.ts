import * as v from 'valibot';
import { BlazeauthError, type ErrorDetails } from '../base/blazeauth-error.js';
import { isOutage, isRetryableStatus, kindOfStatus } from '../base/http-status.js';
import { rateLimitError } from './rate-limit.js';
import { quote } from './server-text.js';
import { isDowngrade, isSocketUrl } from './urls.js';

export interface Connection {
  readonly endpoint: string;
  /** For display only. Null when no balancer named one. */
  readonly location: string | null;
}

export interface BalancerAnswer {
  readonly status: number;
  readonly body: string;
  /** In milliseconds. */
  readonly retryAfter?: number | undefined;
  readonly isRedirected?: boolean;
}

/** An answer is about a hundred bytes. Of anything longer, this much shows what it is. */
export const MAX_ANSWER_LENGTH = 65_536;

const optionalText = v.fallback(v.nullable(v.string()), null);
const refusal = v.object({ error_code: v.pipe(v.number(), v.minValue(1)), error_message: optionalText });
const answer = v.object({ endpoint: v.string(), location: optionalText });

const REFUSALS: Readonly<Record<number, string>> = {
  100: 'no node is available. Try again later',
  101: 'no node is online. Try again later',
  102: 'no node speaks this version of the API. Update this package',
};

export function balancerError(cause: string, retryable: boolean, details: ErrorDetails = {}): BlazeauthError {
  return new BlazeauthError('balancer', `The balancer lookup failed: ${cause}.`, { ...details, retryable });
}

/** Reads the balancer's body. Which HTTP status comes with its error codes is unknown, so any will do. */
export function readBalancerAnswer(
  balancerUrl: string,
  { status, body, retryAfter, isRedirected = false }: BalancerAnswer,
  scrub: (text: string) => string,
): Connection {
  if (status === 429) throw rateLimitError(retryAfter);
  let json: unknown;
  try {
    json = JSON.parse(body);
  } catch {
    json = undefined;
  }
  const refused = v.safeParse(refusal, json);
  if (refused.success) {
    const { error_code: balancerCode, error_message: message } = refused.output;
    const cause = REFUSALS[balancerCode] ?? `it said ${quote(scrub(message ?? ''))}`;
    throw balancerError(`${cause} (code ${balancerCode})`, balancerCode === 100 || balancerCode === 101, {
      kind: 'service',
      balancerCode,
      retryAfter,
    });
  }
  const answered = v.safeParse(answer, json);
  if (!answered.success || status >= 300) {
    const isPage = /^\s*</.test(body);
    const kind = isPage
      ? 'an HTML page'
      : body.length > MAX_ANSWER_LENGTH
        ? 'too large a body'
        : 'something else';
    // A captive portal redirects, or answers with a page of its own. JSON of another kind is a wrong URL.
    const retryable = isRedirected || (isRetryableStatus(status) && (status >= 300 || json === undefined));
    const remedy =
      isOutage(status) && !isRedirected
        ? 'Try again later'
        : 'Check balancerUrl, and that no portal or proxy is in the way';
    throw balancerError(
      `it answered HTTP ${status} with ${kind} in place of an endpoint. ${remedy}`,
      retryable,
      { retryAfter, kind: isRedirected ? 'network' : kindOfStatus(status, retryable) },
    );
  }
  const { endpoint } = answered.output;
  if (!isSocketUrl(endpoint))
    throw balancerError('its endpoint is not a ws:// or wss:// URL', false, { kind: 'service' });
  if (isDowngrade(balancerUrl, endpoint))
    throw balancerError('it was asked over HTTPS but named a plain ws:// endpoint', false, {
      kind: 'service',
    });
  return answered.output;
}
