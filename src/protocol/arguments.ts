import { invalidArgument } from '../base/invalid-argument.js';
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

export function text(value: unknown, label: string): string {
  if (typeof value !== 'string') throw invalidArgument(`${label} must be a string.`);
  return value;
}

export function sized(dialect: Dialect, value: unknown, label: string, bounds: Bounds): string {
  const string = text(value, label);
  const [min, max] = dialect === 'flat' ? bounds : LENGTHS.notEmpty;
  // Whether the server counts characters or bytes is unknown, so refuse only what fails either way.
  const tooShort = string.length < min && new TextEncoder().encode(string).length < min;
  const tooLong = string.length > max && [...string].length > max;
  if (!tooShort && !tooLong) return string;
  const range = min === max ? `exactly ${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  throw invalidArgument(`${label} must be ${range} characters long, not ${string.length}.`);
}

/** Keys get pasted, with whatever space surrounded them. */
export function licenseKey(dialect: Dialect, value: unknown): string {
  return sized(dialect, text(value, 'The license key').trim(), 'The license key', LENGTHS.license);
}

export function identityFields(dialect: Dialect, identity: Identity): Fields {
  const apiKey = sized(dialect, text(identity?.apiKey, 'apiKey').trim(), 'apiKey', LENGTHS.apiKey);
  return {
    [dialect === 'flat' ? 'websocket_api_key' : 'socket_api_key']: apiKey,
    client_id: sized(dialect, identity.clientId, 'clientId', LENGTHS.clientId),
  };
}

export function credentialsFields(dialect: Dialect, credentials: Credentials): Fields {
  const { login, email, password, license } = credentials ?? {};
  if ((login === undefined) === (email === undefined))
    throw invalidArgument('Give either a login or an email.');
  const name = email === undefined ? login : text(email, 'email').trim();
  if (email !== undefined && !/.@./.test(email)) throw invalidArgument('email must be an email address.');
  return {
    login: sized(dialect, name, email === undefined ? 'login' : 'email', LENGTHS.login),
    password: text(password, 'password'),
    credentials_type: email === undefined ? 0 : 1,
    license: license === undefined ? undefined : licenseKey(dialect, license),
  };
}

export function commentField(comment: unknown): Fields {
  return { comment: comment === undefined ? undefined : text(comment, 'comment') };
}

export function wholeNumber(value: unknown, label: string): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw invalidArgument(`${label} must be a whole number, 0 or more.`);
}

export function flag(value: unknown, label: string): boolean {
  if (typeof value !== 'boolean') throw invalidArgument(`${label} must be true or false.`);
  return value;
}
