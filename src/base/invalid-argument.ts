import { BlazeauthError, type ErrorDetails } from './blazeauth-error.js';
import { kindOf } from './kind-of.js';

export function invalidArgument(message: string, details?: ErrorDetails): BlazeauthError {
  return new BlazeauthError('invalid_argument', message, details);
}

/** "apiKey must be a string. It is undefined." */
export function mustBe(
  label: string,
  expected: string,
  value: unknown,
  details?: ErrorDetails,
): BlazeauthError {
  return invalidArgument(`${label} must be ${expected}. It is ${kindOf(value)}.`, details);
}
