import {
  LENGTHS,
  commentField,
  credentialsFields,
  flag,
  checkedApiKey,
  licenseKey,
  sized,
  text,
  wholeNumber,
  type Credentials,
  type Identity,
  type NewAccount,
} from './arguments.js';
import type { Dialect, Fields } from './dialect.js';
import type { OperationName } from './operation-names.js';
import * as replies from './replies.js';
import type { StatusName } from './statuses.js';

/** What must be true of the session for an operation to have a chance. */
export type Need =
  'connected' | 'uninitialized' | 'initialized' | 'unauthorized' | 'authorized' | 'license' | 'account';

export interface Operation<Args extends readonly unknown[] = never, Result = unknown> {
  /** The packet's number in each dialect; null where the dialect has no such packet. */
  readonly types: Readonly<Record<Dialect, number | null>>;
  readonly needs: Need;
  /** May be sent again in a new session although the first may have run. */
  readonly repeatable: boolean;
  /** Checks the caller's arguments and names them as the wire does. */
  readonly request: (dialect: Dialect, ...args: Args) => Fields;
  readonly reply: replies.Reader<Result>;
  /** Succeeds only on status 1, even where the dialect lets a missing status pass. */
  readonly needsExplicitOk?: true;
  /** Moves the session between its states, so later calls may have to wait for it. */
  readonly changesState?: true;
  /** A refusal that is no failure, and the result that stands for it. */
  readonly ifAbsent?: { readonly status: StatusName; readonly result: Result };
}

function define<Args extends readonly unknown[], Result>(
  operation: Operation<Args, Result>,
): Operation<Args, Result> {
  return operation;
}

const noFields = (_dialect: Dialect): Fields => ({});
const identityFields = (dialect: Dialect, identity: Identity): Fields => ({
  [dialect === 'flat' ? 'websocket_api_key' : 'socket_api_key']: checkedApiKey(
    dialect,
    identity?.apiKey,
    'apiKey',
  ),
  client_id: sized(dialect, identity.clientId, 'clientId', LENGTHS.clientId),
});
const licenseField = (dialect: Dialect, key: string): Fields => ({ license: licenseKey(dialect, key) });
const keyField = (_dialect: Dialect, key: string): Fields => ({ key: text(key, 'The key') });
const fileField = (dialect: Dialect, name: string): Fields => ({
  filename: sized(dialect, name, 'The file name', LENGTHS.notEmpty),
});

/** Every operation of the protocol. The `packetTypes` option overrides the numbers, by these names. */
export const operations = {
  ping: define({
    types: { flat: null, envelope: 0 },
    needs: 'initialized',
    repeatable: true,
    request: noFields,
    // The dispatcher, which knows when the packet left, puts the round trip here.
    reply: (): number => 0,
  }),
  initialize: define({
    types: { flat: 0, envelope: 1 },
    needs: 'uninitialized',
    // Its only effect dies with the session.
    repeatable: true,
    request: (dialect, identity: Identity) => identityFields(dialect, identity),
    reply: replies.readApp,
    needsExplicitOk: true,
    changesState: true,
  }),
  createAccount: define({
    types: { flat: 1, envelope: 2 },
    needs: 'initialized',
    repeatable: false,
    request: (dialect, account: NewAccount) => ({
      ...credentialsFields(dialect, account),
      ...commentField(account.comment),
    }),
    reply: replies.readNothing,
  }),
  authorizeByLicense: define({
    types: { flat: 2, envelope: 3 },
    needs: 'unauthorized',
    repeatable: false,
    request: licenseField,
    reply: replies.readLicense,
    needsExplicitOk: true,
    changesState: true,
  }),
  authorizeByCredentials: define({
    types: { flat: 3, envelope: 4 },
    needs: 'unauthorized',
    repeatable: false,
    request: (dialect, credentials: Credentials) => credentialsFields(dialect, credentials),
    reply: replies.readAccount,
    needsExplicitOk: true,
    changesState: true,
  }),
  linkLicense: define({
    types: { flat: 4, envelope: 5 },
    needs: 'account',
    repeatable: false,
    request: licenseField,
    reply: replies.readNothing,
  }),
  logout: define({
    types: { flat: 5, envelope: 6 },
    needs: 'authorized',
    repeatable: false,
    request: noFields,
    reply: replies.readNothing,
    changesState: true,
    ifAbsent: { status: 'NotAuthorized', result: undefined },
  }),
  blacklist: define({
    types: { flat: 6, envelope: 7 },
    needs: 'initialized',
    repeatable: false,
    request: (_dialect, comment?: string) => commentField(comment),
    reply: replies.readNothing,
  }),
  download: define({
    types: { flat: 7, envelope: 8 },
    needs: 'authorized',
    repeatable: true,
    request: (dialect, name: string, resumeAt: number) => ({
      ...fileField(dialect, name),
      resume_at: dialect === 'flat' ? resumeAt : undefined,
    }),
    reply: replies.readFields,
  }),
  stopTransfer: define({
    types: { flat: 8, envelope: 9 },
    needs: 'authorized',
    repeatable: false,
    request: (dialect, name: string, issueToken: boolean) => ({
      ...fileField(dialect, name),
      issue_token: dialect === 'envelope' ? issueToken : undefined,
    }),
    reply: replies.readFields,
  }),
  resumeTransfer: define({
    types: { flat: null, envelope: 10 },
    needs: 'authorized',
    repeatable: false,
    request: (_dialect, token: string) => ({ resume_token: text(token, 'The resume token') }),
    reply: replies.readFields,
  }),
  getFileMetadata: define({
    types: { flat: 9, envelope: 11 },
    needs: 'initialized',
    repeatable: true,
    request: (dialect, name: string) => ({
      filename: sized(dialect, name, 'The file name', LENGTHS.fileName),
    }),
    reply: replies.readFileMetadata,
  }),
  getOnlineUsersCount: define({
    types: { flat: 10, envelope: 12 },
    needs: 'initialized',
    repeatable: true,
    request: noFields,
    reply: replies.readUsersCount,
  }),
  getVariable: define({
    types: { flat: 11, envelope: 13 },
    needs: 'initialized',
    repeatable: true,
    request: (dialect, name: string) => ({
      name: sized(dialect, name, 'The variable name', LENGTHS.variableName),
    }),
    reply: replies.readVariable,
  }),
  setSessionValue: define({
    types: { flat: 12, envelope: 14 },
    needs: 'initialized',
    repeatable: false,
    request: (dialect, key: string, value: string, options?: { readonly ttl?: number | undefined }) => ({
      ...keyField(dialect, key),
      value: text(value, 'The value'),
      ttl: wholeNumber(options?.ttl ?? 0, 'ttl, in seconds,'),
    }),
    reply: replies.readNothing,
  }),
  getSessionValue: define({
    types: { flat: 13, envelope: 15 },
    needs: 'initialized',
    repeatable: true,
    request: keyField,
    reply: replies.readSessionValue,
    ifAbsent: { status: 'StoreValueNotFound', result: undefined },
  }),
  deleteSessionValue: define({
    types: { flat: 14, envelope: null },
    needs: 'initialized',
    repeatable: false,
    request: keyField,
    reply: (): boolean => true,
    ifAbsent: { status: 'StoreValueNotFound', result: false },
  }),
  getCurrentLicense: define({
    types: { flat: 15, envelope: 16 },
    needs: 'license',
    repeatable: true,
    request: noFields,
    reply: replies.readLicense,
    needsExplicitOk: true,
  }),
  getCurrentAccount: define({
    types: { flat: 16, envelope: 17 },
    needs: 'account',
    repeatable: true,
    request: noFields,
    reply: replies.readAccount,
    needsExplicitOk: true,
  }),
  setPanelEventsSubscription: define({
    // The envelope's 18 is reserved and does nothing: its events arrive unasked.
    types: { flat: 17, envelope: null },
    needs: 'initialized',
    repeatable: true,
    request: (_dialect, subscribed: boolean) => ({ subscribed: flag(subscribed, 'subscribed') }),
    reply: replies.readNothing,
  }),
} satisfies Record<OperationName, unknown>;

/** The steps of a download, which only the download chart may take. */
export const FILE_OPERATIONS = ['download', 'stopTransfer', 'resumeTransfer'] as const;

export type { OperationName };

export type ArgumentsOf<Name extends OperationName> =
  Parameters<(typeof operations)[Name]['request']> extends [Dialect, ...infer Args] ? Args : never;

export type ResultOf<Name extends OperationName> = ReturnType<(typeof operations)[Name]['reply']>;
