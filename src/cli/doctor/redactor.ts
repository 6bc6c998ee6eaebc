import type { SignIn } from '../../index.js';

/** Fields whose numbers say something about the protocol and nothing about the user. */
const OPEN_NUMBERS = new Set([
  'id',
  'type',
  'status',
  'time_left',
  'retry_after',
  'event_type',
  'error_code',
  'credentials_type',
]);
// Room for any packet that the protocol describes, and a bound on one that it does not.
const MOST_LEVELS = 4;
const MOST_MEMBERS = 24;
const MOST_WORDS = 30;
const LONGEST_MESSAGE = 2 ** 20;
const HIDDEN = '<redacted>';

/**
 * Lets through only what is known to be harmless: the shape of a message, protocol numbers and plain words.
 * Hiding the known secrets alone would miss one that comes back re-encoded or cut short, and the server's own.
 */
export class Redactor {
  readonly #secrets: string[] = [];

  constructor({ apiKey, clientId, license, credentials }: SignIn) {
    const { login, email, password } = credentials ?? {};
    for (const secret of [apiKey, clientId, license, login, email, password]) this.add(secret);
  }

  add(secret: string | undefined): void {
    if (secret?.trim()) this.#secrets.push(secret.trim().toLowerCase());
  }

  /** A server's own words, such as a close reason. */
  prose(text: string): string {
    const isPlain = (word: string): boolean =>
      /^(?:[A-Z]?[a-z]{1,15}|API|JSON|\d{1,4})[.,:;]?$/.test(word) &&
      !this.#mayReveal(word.replace(/\W$/, ''));
    const words = text.match(/\S+/g) ?? [];
    return words
      .slice(0, MOST_WORDS)
      .map((word) => (isPlain(word) ? word : HIDDEN))
      .join(' ');
  }

  /** The name of a field or a header. */
  name(text: string): string {
    const isPlain = /^[a-z][a-z_-]{0,30}\d?$/.test(text);
    return isPlain && (OPEN_NUMBERS.has(text) || !this.#mayReveal(text, 8)) ? text : HIDDEN;
  }

  /** A path or a query may hold a token. */
  url(text: string): string {
    const { protocol, host, pathname, search } = new URL(text);
    return `${protocol}//${host}${pathname === '/' && !search ? '' : `/${HIDDEN}`}`;
  }

  /** A text frame or an HTTP body. */
  message(text: string): string {
    if (text.length > LONGEST_MESSAGE) return `<${text.length} characters>`;
    try {
      return this.#shapeOf(JSON.parse(text), '', 0);
    } catch {
      return `<${text.length} characters that are not JSON>`;
    }
  }

  #shapeOf(value: unknown, field: string, level: number): string {
    if (typeof value === 'string' || typeof value === 'number') {
      const isOpen = OPEN_NUMBERS.has(field) && /^-?[\d.]{1,20}$/.test(String(value));
      if (!isOpen || this.#secrets.includes(String(value))) return `<${typeof value}>`;
      // Parsing has rounded such a number, and wrong digits would mislead.
      return typeof value === 'number' && value > Number.MAX_SAFE_INTEGER
        ? '<above 2^53>'
        : JSON.stringify(value);
    }
    if (typeof value !== 'object' || value === null) return String(value);
    if (level >= MOST_LEVELS) return '<nested>';
    const entries = Object.entries(value);
    const members = entries.slice(0, MOST_MEMBERS).map(([name, member]) => {
      const shape = this.#shapeOf(member, name, level + 1);
      return Array.isArray(value) ? shape : `"${this.name(name)}":${shape}`;
    });
    if (entries.length > MOST_MEMBERS) members.push('…');
    return Array.isArray(value) ? `[${members.join(',')}]` : `{${members.join(',')}}`;
  }

  /** Whether the text holds a secret, or is a piece of one that is long enough to tell. */
  #mayReveal(text: string, shortestPiece = 3): boolean {
    const lower = text.toLowerCase();
    return this.#secrets.some(
      (secret) => lower.includes(secret) || (lower.length >= shortestPiece && secret.includes(lower)),
    );
  }
}
