import type { LicensingSnapshot } from './contract.js';

/** Stands for whoever is in, with a hand-written handle that names no user. */
export const UNNAMED_USER = 'unnamed';

/** Whose work a page holds. Null for nobody, and undefined while the snapshot does not say. */
export function userIdOf({ status, reason, user }: LicensingSnapshot): string | null | undefined {
  if (user) return user.id;
  if (status === 'active') return UNNAMED_USER;
  // These locks do not lift by themselves, so whoever gets in next may be somebody else.
  const isFinal = reason === 'revoked' || reason === 'reset' || reason === 'otherDevice';
  return status === 'signedOut' || isFinal ? null : undefined;
}
