import { isDeepStrictEqual } from 'node:util';

export const IDENTITY = { apiKey: 'model-api-key-0000001', clientId: 'model-device' };
export const EARLIER_ID = 'earlier-device';
export const LICENSE = 'MODEL-LICENSE';
export const CREDENTIALS = { login: 'model-user', password: 'model-password' };
export const FILE = 'model.bin';

/** The only requests that a path may cause, written out from the protocol. No table of the client's is used. */
const REQUESTS = {
  flat: [
    ['initialize', 0, { websocket_api_key: IDENTITY.apiKey, client_id: IDENTITY.clientId }],
    ['initialize under the earlier id', 0, { websocket_api_key: IDENTITY.apiKey, client_id: EARLIER_ID }],
    ['createAccount', 1, { ...CREDENTIALS, credentials_type: 0 }],
    ['authorizeByLicense', 2, { license: LICENSE }],
    ['authorizeByCredentials', 3, { ...CREDENTIALS, credentials_type: 0 }],
    ['logout', 5, {}],
    ['getOnlineUsersCount', 10, {}],
    ['getVariable', 11, { name: 'motd' }],
    ['setSessionValue', 12, { key: 'theme', value: 'dark', ttl: 0 }],
    ['getSessionValue', 13, { key: 'theme' }],
    ['getCurrentLicense', 15, {}],
    ['getCurrentAccount', 16, {}],
    ['subscribe', 17, { subscribed: true }],
    ['unsubscribe', 17, { subscribed: false }],
  ],
  envelope: [
    ['initialize', 1, { socket_api_key: IDENTITY.apiKey, client_id: IDENTITY.clientId }],
    ['authorizeByLicense', 3, { license: LICENSE }],
    ['download', 8, { filename: FILE }],
    ['stop', 9, { filename: FILE, issue_token: false }],
    ['stop for a token', 9, { filename: FILE, issue_token: true }],
  ],
};

/** A request that is not in the table is named by its whole text, so that it matches no expectation. */
export function readRequest(dialect, text) {
  const { type, ...rest } = JSON.parse(text);
  const { id, ...fields } = dialect === 'flat' ? rest : rest.payload;
  const known = REQUESTS[dialect].find((row) => row[1] === type && isDeepStrictEqual(row[2], fields));
  return { name: known?.[0] ?? text, type, id };
}

export function writeReply(dialect, { type, id }, fields) {
  return JSON.stringify(dialect === 'flat' ? { id, ...fields } : { type, payload: { id, ...fields } });
}

/** In the flat dialect. */
export function panelEvent(type) {
  return `{"id":18446744073709551615,"event_type":${type}}`;
}

export const APP_REPLY = { status: 1, app_name: 'Model', app_version: '1.0' };
export const LICENSE_REPLY = { status: 1, license: LICENSE, levels: ['pro'] };
