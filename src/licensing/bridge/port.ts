import type { ErrorCode, ErrorDetails } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import type { LicensingSnapshot } from '../contract.js';

interface WebPort {
  addEventListener(type: string, listener: (event: unknown) => void): unknown;
  removeEventListener(type: string, listener: (event: unknown) => void): unknown;
}

interface EmitterPort {
  on(type: 'message' | 'close', listener: (event: unknown) => void): unknown;
  off(type: 'message' | 'close', listener: (event: unknown) => void): unknown;
}

/** A `MessagePort` of the web or of Node, or a `MessagePortMain` of Electron. */
export type LicensingPort = { postMessage(message: unknown): void; start(): void } & (WebPort | EmitterPort);

export type Method = 'activate' | 'refresh' | 'signOut';

export interface PlainError extends Omit<ErrorDetails, 'cause'> {
  readonly code: ErrorCode;
  readonly message: string;
}

/** What the far side sends. The serving side trusts none of it. */
export type Request =
  | { readonly type: 'hello' }
  | { readonly type: 'abort'; readonly id: unknown }
  | {
      readonly type: 'call';
      readonly id: unknown;
      readonly method: unknown;
      readonly proof?: unknown;
      readonly timeout?: unknown;
    };

export type Reply =
  | { readonly type: 'snapshot'; readonly snapshot: LicensingSnapshot }
  | { readonly type: 'settled'; readonly id: string; readonly error?: PlainError }
  | { readonly type: 'stopped' };

/** Marks our messages and their version, so that the port can carry the application's too. */
const PROTOCOL = 'blazeauth-licensing/1';

export interface Channel<Outgoing> {
  /** False for a browser's port that closes without a word. */
  readonly reportsClose: boolean;
  send(message: Outgoing): void;
  stopListening(): void;
}

/** Gives the three kinds of port one shape. */
export function openChannel<Incoming, Outgoing>(
  port: LicensingPort,
  onMessage: (message: Incoming) => void,
  onClose: () => void,
): Channel<Outgoing> {
  if (typeof port?.postMessage !== 'function' || typeof port.start !== 'function') {
    throw invalidArgument('port must be a MessagePort, such as one end of a MessageChannel.');
  }
  const receive = (event: unknown): void => {
    const { data } = event as { data?: Incoming & { protocol?: unknown } };
    if (data?.protocol === PROTOCOL) onMessage(data);
  };
  const listeners = [
    ['message', receive],
    ['close', onClose],
  ] as const;
  // Node's port has both styles, and only this one wraps the data in an event as the others do.
  const isWeb = 'addEventListener' in port;
  for (const [type, listener] of listeners) {
    if (isWeb) port.addEventListener(type, listener);
    else port.on(type, listener);
  }
  port.start();
  return {
    reportsClose: 'on' in port || 'onclose' in port,
    send: (message) => port.postMessage({ protocol: PROTOCOL, ...message }),
    stopListening() {
      for (const [type, listener] of listeners) {
        if (isWeb) port.removeEventListener(type, listener);
        else port.off(type, listener);
      }
    },
  };
}
