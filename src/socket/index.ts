export { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';
export type { TlsOptions } from '../transport/contract.js';
export { connectSocket } from './connect-socket.js';
export type { SocketMessage } from './message-queue.js';
export type { SocketClient, SocketState } from './socket-client.js';
export type { SocketOptions } from './socket-options.js';
export type { WaitOptions } from './wait.js';
