import { BlazeauthError } from './blazeauth-error.js';
import { kindOf } from './kind-of.js';

export function invalidArgument(message: string): BlazeauthError {
  return new BlazeauthError('invalid_argument', message);
}

/** "apiKey must be a string. It is undefined." */
export function mustBe(label: string, expected: string, value: unknown): BlazeauthError {
  return invalidArgument(`${label} must be ${expected}. It is ${kindOf(value)}.`);
}
