// Written apart from the client's tables on purpose: one wrong number must not pass on both sides.

/** Which of the vendor's two wire formats the emulator speaks. */
export type EmulatorDialect = 'flat' | 'envelope';

type Row = readonly [flat: number | null, envelope: number | null];

export const packetTypes = {
  ping: [null, 0],
  initialize: [0, 1],
  createAccount: [1, 2],
  authorizeByLicense: [2, 3],
  authorizeByCredentials: [3, 4],
  linkLicense: [4, 5],
  logout: [5, 6],
  blacklist: [6, 7],
  download: [7, 8],
  stopTransfer: [8, 9],
  resumeTransfer: [null, 10],
  getFileMetadata: [9, 11],
  getOnlineUsersCount: [10, 12],
  getVariable: [11, 13],
  setSessionValue: [12, 14],
  getSessionValue: [13, 15],
  deleteSessionValue: [14, null],
  getCurrentLicense: [15, 16],
  getCurrentAccount: [16, 17],
  setPanelEventsSubscription: [17, 18],
} as const satisfies Record<string, Row>;

export const statuses = {
  Ok: [1, 1],
  InvalidAPIKey: [2, 2],
  NotAuthorized: [3, 3],
  AlreadyInitialized: [4, 4],
  TooManyRequests: [5, 5],
  InternalServerError: [6, 6],
  AlreadyAuthorized: [7, 8],
  RateLimited: [8, 9],
  LicenseNotFound: [100, 100],
  LicenseTooShort: [101, null],
  LicenseTooLong: [102, null],
  LicenseExpired: [103, 101],
  LicensePaused: [104, 102],
  LicenseBlacklisted: [105, 103],
  LicenseAlreadyLinked: [106, 104],
  LicenseAlreadyActivated: [107, 105],
  AppUserNotFound: [200, 200],
  AppUserBlacklisted: [201, 201],
  AppUserAlreadyExists: [202, 202],
  AppUserHasNoValidLicenses: [203, 203],
  AppUserRequiresLicense: [204, 204],
  AppUserLoginTooShort: [205, 206],
  AppUserLoginTooLong: [206, 205],
  AppUserPasswordTooShort: [207, null],
  FileNotFound: [300, 300],
  FileInvalidName: [301, 305],
  FileInvalidResumeOffset: [303, null],
  FileNotBeingTransferred: [305, null],
  FileStorageQuotaExceeded: [null, 304],
  FileTransferStopped: [null, 308],
  VariableNotFound: [400, 400],
  VariableInvalidName: [401, null],
  VariablePaused: [null, 401],
  VariableNameTooLong: [null, 404],
  ClientIDTooShort: [500, null],
  ClientIDTooLong: [501, 500],
  ClientIDMismatch: [502, 501],
  ClientIDBlacklisted: [503, 502],
  AppNotFound: [600, null],
  AppPaused: [601, null],
  AppSessionsQuotaExceeded: [602, 10],
  AppAccountsQuotaExceeded: [603, 12],
  AppBlacklistsQuotaExceeded: [604, 11],
  StoreValueNotFound: [700, 7],
  StoreOutOfMemory: [701, null],
  StoreOutOfEntries: [702, null],
  StoreKeyTooLong: [null, 504],
  StoreValueTooLong: [null, 507],
} as const satisfies Record<string, Row>;

/** Where the envelope's authorization pages depart from its status page. */
export const operationPageStatuses: ReadonlyMap<EmulatorStatus, number> = new Map([
  ['LicensePaused', 106],
  // The page calls it the activation limit. That a second device runs into it is our own choice.
  ['ClientIDMismatch', 110],
  ['AppUserBlacklisted', 210],
  ['AppSessionsQuotaExceeded', 303],
]);

/** On those pages alone. Elsewhere such a packet fails its schema. */
export const badCredentialsType = 216;

/** The account events and the whole envelope column are our own choice: their meanings are unknown. */
export const eventTypes = {
  Disconnect: [1, 0],
  SubscriptionExpired: [2, 1],
  AppDeleted: [100, 2],
  AppPaused: [101, 3],
  AppVersionChanged: [102, 4],
  LicenseClientIDReset: [200, 5],
  LicenseBlacklisted: [201, 6],
  LicenseUnblacklisted: [202, 7],
  LicenseReinitialized: [203, 8],
  LicenseDeleted: [204, 9],
  LicensePaused: [205, 10],
  LicenseUnpaused: [206, 11],
  AccountBlacklisted: [300, 12],
  AccountDeleted: [301, 13],
  AccountChanged: [302, 14],
} as const satisfies Record<string, Row>;

/** An operation, named after the `Session` method that sends it. */
export type EmulatorOperation = keyof typeof packetTypes;
/** A status of either dialect, by name. */
export type EmulatorStatus = keyof typeof statuses;
/** A panel event, by name. */
export type EmulatorEvent = keyof typeof eventTypes;

/** One dialect's column of a table, without the names that it lacks. */
export function column<Name extends string>(
  table: Record<Name, Row>,
  dialect: EmulatorDialect,
): ReadonlyMap<Name, number> {
  const numbers = new Map<Name, number>();
  for (const [name, [flat, envelope]] of Object.entries<Row>(table)) {
    const number = dialect === 'flat' ? flat : envelope;
    if (number !== null) numbers.set(name as Name, number);
  }
  return numbers;
}
