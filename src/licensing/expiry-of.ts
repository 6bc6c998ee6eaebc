import type { LicensingSnapshot } from './contract.js';

/** When the license ends, or `Infinity`. An expiry that was past when the server vouched only shows a fast clock. */
export function expiryOf({ expiresAt, confirmedAt }: LicensingSnapshot): number {
  return expiresAt !== null && expiresAt > (confirmedAt ?? 0) ? expiresAt : Infinity;
}
