import type { LicensingSnapshot } from './contract.js';

/** What holds before anything is known. */
export const CHECKING: LicensingSnapshot = {
  status: 'checking',
  reason: null,
  levels: [],
  expiresAt: null,
  isOnline: false,
  confirmedAt: null,
  offlineUntil: null,
};
