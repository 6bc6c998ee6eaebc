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

/** A failure that no retry cures lies in the options or the environment, such as a proxy or an unknown authority. */
export function kindOfFailure(retryable: boolean, code?: string): 'network' | 'setup' {
  // A captive portal answers for every host with a certificate for its own.
  return retryable || code === 'ERR_TLS_CERT_ALTNAME_INVALID' ? 'network' : 'setup';
}

export function downgradeFailure(): Failure {
  return new Failure('untrusted', 'The server redirected from HTTPS to plain HTTP', {
    advice: 'Tell whoever runs it',
  });
}
