import type { Fields } from '../protocol/dialect.js';

const CREDENTIAL_FIELDS = ['password', 'license', 'websocket_api_key', 'socket_api_key'];

// Anything shorter would be found in innocent words.
const SHORTEST = 4;

const REDACTED = '[redacted]';

/** Remembers the secrets that were sent, so that a server which echoes one cannot put it into an error. */
export class Secrets {
  /** Keys and passwords. The service keeps these, and so could echo one in any later session. */
  readonly #credentials = new Set<string>();
  /** Resume-Ids and transfer tokens, which only the server's present session knows. */
  readonly #tokens = new Set<string>();

  addToken(token: unknown): void {
    add(this.#tokens, token);
  }

  addFrom(fields: Fields): void {
    for (const name in fields) {
      if (name === 'resume_token') this.addToken(fields[name]);
      else if (CREDENTIAL_FIELDS.includes(name)) add(this.#credentials, fields[name]);
    }
  }

  forgetTokens(): void {
    this.#tokens.clear();
  }

  scrub(text: string): string {
    // A server may quote the packet as it came, with JSON's escapes.
    const secrets = [...this.#credentials, ...this.#tokens]
      .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
      .sort((a, b) => b.length - a.length);
    const clean = secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
    // A close reason ends after 123 bytes, perhaps in the middle of a secret.
    for (let start = Math.max(0, clean.length - 123); start <= clean.length - 2 * SHORTEST; start++) {
      if (secrets.some((secret) => secret.startsWith(clean.slice(start))))
        return clean.slice(0, start) + REDACTED;
    }
    return clean;
  }
}

function add(secrets: Set<string>, secret: unknown): void {
  if (typeof secret === 'string' && secret.length >= SHORTEST) secrets.add(secret);
}
