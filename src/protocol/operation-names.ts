/** Apart from the operations themselves, so that options can be checked before those load. */
export const OPERATION_NAMES = [
  'ping',
  'initialize',
  'createAccount',
  'authorizeByLicense',
  'authorizeByCredentials',
  'linkLicense',
  'logout',
  'blacklist',
  'download',
  'stopTransfer',
  'resumeTransfer',
  'getFileMetadata',
  'getOnlineUsersCount',
  'getVariable',
  'setSessionValue',
  'getSessionValue',
  'deleteSessionValue',
  'getCurrentLicense',
  'getCurrentAccount',
  'setPanelEventsSubscription',
] as const;

export type OperationName = (typeof OPERATION_NAMES)[number];
