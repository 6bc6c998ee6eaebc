import type { HttpFailure } from './contract.js';

/** A network failure that is safe to show. */
export class Failure extends Error implements HttpFailure {
  readonly kind: HttpFailure['kind'];
  declare readonly code?: string;

  constructor(kind: HttpFailure['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}

/** Keeps an error's message and code alone: its other fields can hold a whole URL or raw bytes of the exchange. */
export function toFailure(error: unknown, kind: HttpFailure['kind'] = 'broken'): Failure {
  if (error instanceof Failure) return error;
  const { message, code } = Object(error) as { message?: string; code?: unknown };
  // Node reports a host whose every address failed with a code and no message.
  const text =
    message?.replace(/\b(?:http|ws)s?:\/\/\S+/gi, 'the URL').trim() || String(code ?? 'The link failed');
  return Object.assign(new Failure(kind, text), typeof code === 'string' && { code });
}

/** The cause in brackets, for the middle of a sentence. */
export function detailOf(cause: Error | undefined): string {
  return cause?.message ? ` (${cause.message})` : '';
}
