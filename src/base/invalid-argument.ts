import { BlazeauthError } from './blazeauth-error.js';

export function invalidArgument(message: string): BlazeauthError {
  return new BlazeauthError('invalid_argument', message);
}
