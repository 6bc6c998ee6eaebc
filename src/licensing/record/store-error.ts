import { BlazeauthError } from '../../base/blazeauth-error.js';

/** What a store throws may quote the text that it was given, so only its code is passed on. */
export function storeError(cause: unknown, place = 'license store'): BlazeauthError {
  if (cause instanceof BlazeauthError) return cause;
  const { code, name } = Object(cause) as NodeJS.ErrnoException;
  const message = `The ${place} failed (${typeof code === 'string' ? code : name}). Check its permissions and free space.`;
  return new BlazeauthError('invalid_state', message, { retryable: true });
}
