import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { classOf } from '../../base/kind-of.js';
import type { Credentials } from '../../protocol/arguments.js';

/** Far beyond any key, login, password or name. */
const MAX_TEXT = 4096;
const CREDENTIAL_FIELDS = ['login', 'email', 'password', 'license'] as const;

export function plainText(value: unknown, label: string, expected = 'a string'): string {
  if (typeof value !== 'string') throw mustBe(label, expected, value);
  if (value.length > MAX_TEXT) throw invalidArgument(`${label} is longer than ${MAX_TEXT} characters.`);
  return value;
}

/** A copy that holds only text, so a framework's proxy can be posted too. Licensing judges what the text says. */
export function plainAccount(account: unknown): Credentials {
  if (classOf(account) !== 'Object') throw mustBe('The account', 'an object', account);
  const fields = CREDENTIAL_FIELDS.flatMap((name) => {
    const value = (account as Credentials)[name];
    return value === undefined ? [] : [[name, plainText(value, name)]];
  });
  return Object.fromEntries(fields) as Credentials;
}

export function plainProof(proof: unknown): string | Credentials {
  if (classOf(proof) === 'Object') return plainAccount(proof);
  return plainText(proof, 'The license key', 'a string, or else credentials');
}
