import { BlazeauthError } from '../base/blazeauth-error.js';
import type { HttpFailure } from './contract.js';

/** A network failure that is safe to show. */
export class Failure extends Error implements HttpFailure {
  readonly kind: HttpFailure['kind'];
  readonly retryable: boolean;
  readonly advice: string | undefined;
  readonly retryAfter: number | undefined;
  declare readonly code?: string;

  constructor(kind: HttpFailure['kind'], message: string, details: Partial<HttpFailure> = {}) {
    super(message);
    this.kind = kind;
    this.retryable = details.retryable ?? kind === 'broken';
    this.advice = details.advice;
    this.retryAfter = details.retryAfter;
  }
}

/** Keeps an error's message and code alone: its other fields can hold a whole URL or raw bytes of the exchange. */
export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { message, code } = Object(error) as { message?: string; code?: unknown };
  // Node reports a host whose every address failed with a code and no message.
  const text =
    message?.replace(/\b(?:http|ws)s?:\/\/\S+/gi, 'the URL').trim() || String(code ?? 'The link failed');
  return Object.assign(new Failure('broken', text), typeof code === 'string' && { code });
}

/** The cause in brackets, for the middle of a sentence. */
export function detailOf(cause: Partial<Error> | undefined): string {
  return cause?.message ? ` (${cause.message})` : '';
}

/** The error for a socket that failed. `what` opens the sentence, unless the cause brings words of its own. */
export function linkError(
  { kind, cause }: { readonly kind: HttpFailure['kind']; readonly cause?: Partial<HttpFailure> },
  what: string,
): BlazeauthError {
  const { advice, retryable = kind === 'broken', retryAfter } = cause ?? {};
  const message = advice
    ? `${cause?.message}. ${advice}.`
    : `${what}${detailOf(cause)}. Check the network and connect again.`;
  return new BlazeauthError('connection_lost', message, { retryable, retryAfter, cause });
}

export function downgradeFailure(): Failure {
  return new Failure('untrusted', 'The server redirected from HTTPS to plain HTTP', {
    advice: 'Tell whoever runs it',
  });
}
