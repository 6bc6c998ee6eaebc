import type { SignInArgument } from '../../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { classOf } from '../../base/kind-of.js';
import type { Credentials } from '../../protocol/arguments.js';

/** Far beyond any key, login, password or name. */
const MAX_TEXT = 4096;
/** The fields of credentials, and which argument an error blames for each. */
const FIELDS = { login: 'login', email: 'login', password: 'password', license: 'license' } as const;

export function plainText(
  value: unknown,
  label: string,
  argument?: SignInArgument,
  expected = 'a string',
): string {
  if (typeof value !== 'string') throw mustBe(label, expected, value, { argument });
  if (value.length <= MAX_TEXT) return value;
  throw invalidArgument(`${label} is longer than ${MAX_TEXT} characters.`, { argument });
}

export function plainKey(key: unknown, expected?: string): string {
  return plainText(key, 'The license key', 'license', expected);
}

/** A copy that holds only text, so a framework's proxy can be posted too. Licensing judges what the text says. */
export function plainAccount(account: unknown): Credentials {
  if (classOf(account) !== 'Object') throw mustBe('The account', 'an object', account);
  const fields = Object.entries(FIELDS).flatMap(([name, argument]) => {
    const value = (account as Record<string, unknown>)[name];
    return value === undefined ? [] : [[name, plainText(value, name, argument)]];
  });
  return Object.fromEntries(fields) as Credentials;
}

export function plainProof(proof: unknown): string | Credentials {
  return classOf(proof) === 'Object' ? plainAccount(proof) : plainKey(proof, 'a string, or else credentials');
}
