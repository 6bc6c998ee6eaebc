import type { FullLicensingSnapshot } from './contract.js';

/** What holds before anything is known. */
export const CHECKING: FullLicensingSnapshot = {
  status: 'checking',
  reason: null,
  levels: [],
  expiresAt: null,
  isOnline: false,
  confirmedAt: null,
  offlineUntil: null,
  problem: null,
  user: null,
  clientId: null,
  app: null,
};
