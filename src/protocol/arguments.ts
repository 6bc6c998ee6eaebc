import type { ErrorDetails } from '../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import type { Dialect, Fields } from './dialect.js';

export interface Identity {
  /** The application's WebSocket API key. */
  readonly apiKey: string;
  /** Names this device. Licenses are bound to it, so it must not change. */
  readonly clientId: string;
}

export type Credentials = (
  | { readonly login: string; readonly email?: undefined }
  | { readonly email: string; readonly login?: undefined }
) & {
  readonly password: string;
  /** A license to link to the account. */
  readonly license?: string | undefined;
};

export type NewAccount = Credentials & { readonly comment?: string | undefined };

/** The flat dialect's documented lengths. The envelope's are unknown and left to the server. */
export const LENGTHS = {
  apiKey: [21, 21],
  clientId: [4, 64],
  license: [6, 64],
  login: [4, 320],
  variableName: [3, Infinity],
  fileName: [4, Infinity],
  notEmpty: [1, Infinity],
} as const;

type Bounds = readonly [min: number, max: number];

export function text(value: unknown, label: string, details?: ErrorDetails): string {
  if (typeof value !== 'string') throw mustBe(label, 'a string', value, details);
  return value;
}

export function sized(
  dialect: Dialect,
  value: unknown,
  label: string,
  bounds: Bounds,
  details?: ErrorDetails,
): string {
  const string = text(value, label, details);
  const [min, max] = dialect === 'flat' ? bounds : LENGTHS.notEmpty;
  // Whether the server counts characters or bytes is unknown, so refuse only what fails either way.
  const tooShort = string.length < min && new TextEncoder().encode(string).length < min;
  const tooLong = string.length > max && [...string].length > max;
  if (!tooShort && !tooLong) return string;
  const range = min === max ? `exactly ${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  const hint = details?.hasOddCharacters ? pasteHint(string) : '';
  throw invalidArgument(`${label} must be ${range} characters long, not ${string.length}.${hint}`, details);
}

/** Text that gets pasted, without the space and the invisible marks that mail, chats and PDFs put around it. */
function pasted(value: unknown, label: string, details?: ErrorDetails): string {
  const core = /[^\s\p{Cc}\p{Cf}](.*[^\s\p{Cc}\p{Cf}])?/su.exec(text(value, label, details))?.[0] ?? '';
  // They also get inside, as places to break a line. Only in other scripts can they be part of the spelling.
  const visible = core.replace(/\p{Cf}/gu, '');
  return /[^ -~]/.test(visible) ? core : visible;
}

/** What an editor may have made of a key. None is put right, since a vendor's key may hold any of them. */
const ODDITIES = [
  [/[\u2018-\u201f«»]/, 'smart quotes'],
  [/^["'`]|["'`]$/, 'quotes'],
  [/(?!-)[\p{Pd}\u2212]/u, 'a dash that is not the plain hyphen'],
  [/\s/, 'a space or a line break'],
  [/[^\s -~\p{Pd}\u2212\u2018-\u201f«»]/u, 'a character outside ASCII'],
] as const;

/** A sentence to add to the refusal of a key, with a space before it; or nothing, if the key looks plain. */
export function pasteHint(key: unknown): string {
  const found = ODDITIES.filter(([pattern]) => typeof key === 'string' && pattern.test(key));
  const names = found.map(([, name]) => name).join(' and ');
  return names && ` The key holds ${names}, perhaps from pasting. Type it again.`;
}

function pastedKey(
  dialect: Dialect,
  value: unknown,
  label: string,
  bounds: Bounds,
  details?: ErrorDetails,
): string {
  const key = pasted(value, label, details);
  return sized(dialect, key, label, bounds, {
    ...details,
    hasOddCharacters: pasteHint(key) ? true : undefined,
  });
}

export function licenseKey(dialect: Dialect, value: unknown): string {
  return pastedKey(dialect, value, 'The license key', LENGTHS.license, { argument: 'license' });
}

export function checkedApiKey(dialect: Dialect, value: unknown, label: string): string {
  return pastedKey(dialect, value, label, LENGTHS.apiKey);
}

export function credentialsFields(dialect: Dialect, credentials: Credentials): Fields {
  const aboutLogin = { argument: 'login' } as const;
  if (classOf(credentials) !== 'Object')
    throw mustBe('credentials', 'an object with a login or an email', credentials, aboutLogin);
  const { login, email, password, license } = credentials;
  if ((login === undefined) === (email === undefined))
    throw invalidArgument('Give either a login or an email.', aboutLogin);
  const name = email === undefined ? login : pasted(email, 'email', aboutLogin);
  if (email !== undefined && !/.@./.test(email))
    throw invalidArgument('email must be an email address.', aboutLogin);
  return {
    login: sized(dialect, name, email === undefined ? 'login' : 'email', LENGTHS.login, aboutLogin),
    password: text(password, 'password', { argument: 'password' }),
    credentials_type: email === undefined ? 0 : 1,
    license: license === undefined ? undefined : licenseKey(dialect, license),
  };
}

export function commentField(comment: unknown): Fields {
  return { comment: comment === undefined ? undefined : text(comment, 'comment') };
}

export function wholeNumber(value: unknown, label: string): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw mustBe(label, 'a whole number, 0 or more', value);
}

export function flag(value: unknown, label: string): boolean {
  if (typeof value !== 'boolean') throw mustBe(label, 'true or false', value);
  return value;
}
