import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { classOf } from '../../base/kind-of.js';
import type { Credentials } from '../../protocol/arguments.js';

/** Far beyond any key, login or password. */
const MAX_TEXT = 4096;
const CREDENTIAL_FIELDS = ['login', 'email', 'password', 'license'] as const;

function text(value: unknown, label: string, expected = 'a string'): string {
  if (typeof value !== 'string') throw mustBe(label, expected, value);
  if (value.length > MAX_TEXT) throw invalidArgument(`${label} is longer than ${MAX_TEXT} characters.`);
  return value;
}

/** A copy that holds only text, so a framework's proxy can be posted too. `activate` judges what the text says. */
export function plainProof(proof: unknown): string | Credentials {
  if (classOf(proof) !== 'Object') return text(proof, 'The license key', 'a string, or else credentials');
  const fields = CREDENTIAL_FIELDS.flatMap((name) => {
    const value = (proof as Credentials)[name];
    return value === undefined ? [] : [[name, text(value, name)]];
  });
  return Object.fromEntries(fields) as Credentials;
}
