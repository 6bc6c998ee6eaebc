import type { Fields } from '../protocol/dialect.js';

const SECRET_FIELDS = new Set(['password', 'license', 'websocket_api_key', 'socket_api_key', 'resume_token']);
// A server can only be echoing something recent, and a user who retypes a key must not grow this for ever.
const REMEMBERED = 32;
// Anything shorter would be found in innocent words.
const SHORTEST = 4;

/** Remembers the secrets that were sent, so that a server which echoes one cannot put it into an error. */
export class Secrets {
  #known: string[] = [];

  add(secret: unknown): void {
    if (typeof secret !== 'string' || secret.length < SHORTEST || this.#known.includes(secret)) return;
    this.#known = [secret, ...this.#known].slice(0, REMEMBERED);
  }

  addFrom(fields: Fields): void {
    for (const name in fields) if (SECRET_FIELDS.has(name)) this.add(fields[name]);
  }

  scrub(text: string): string {
    const longestFirst = [...this.#known].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((clean, secret) => clean.replaceAll(secret, '[redacted]'), text);
  }

  forget(): void {
    this.#known = [];
  }
}
