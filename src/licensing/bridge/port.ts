import type { ErrorCode, ErrorDetails } from '../../base/blazeauth-error.js';
import { invalidArgument } from '../../base/invalid-argument.js';
import type { Progress } from '../../download/download-options.js';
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
export type LicensingPort = { postMessage(message: unknown): void; start(): void; close(): void } & (
  WebPort | EmitterPort
);

export type Method = 'activate' | 'signUp' | 'redeem' | 'refresh' | 'signOut' | 'getVariable' | 'getFile';

/** What a read resolves with. The other calls resolve with the snapshot, which travels by itself. */
export type Content = string | Uint8Array<ArrayBuffer>;

export interface PlainError extends Omit<ErrorDetails, 'cause'> {
  readonly code: ErrorCode;
  readonly message: string;
}

/** What the far side sends. The serving side trusts none of it. */
export type Request =
  { readonly type: 'hello' } | { readonly type: 'abort'; readonly id: unknown } | CallRequest;

export interface CallRequest {
  readonly type: 'call';
  readonly id: unknown;
  readonly method: unknown;
  /** The first argument: a key, credentials, or the name of a variable or a file. */
  readonly proof?: unknown;
  readonly timeout?: unknown;
  readonly fresh?: unknown;
  readonly wantsProgress?: unknown;
}

export type Reply =
  | { readonly type: 'snapshot'; readonly snapshot: LicensingSnapshot }
  | { readonly type: 'progress'; readonly id: string; readonly progress: Progress }
  | {
      readonly type: 'settled';
      readonly id: string;
      readonly error?: PlainError;
      readonly content?: Content;
    };

/** From either side, with the effect of a closed port. */
interface Goodbye {
  readonly type: 'goodbye';
}

/** Marks our messages and their version, so that the port can carry the application's too. */
const PROTOCOL = 'blazeauth-licensing/1';

export interface Channel<Outgoing> {
  /** False for a browser's port, whose other end can die without a word. */
  readonly reportsClose: boolean;
  send(message: Outgoing | Goodbye): void;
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
  const send = (message: Outgoing | Goodbye): void => port.postMessage({ protocol: PROTOCOL, ...message });
  const receive = (event: unknown): void => {
    const { data } = event as { data?: Incoming & { protocol?: unknown; type?: unknown } };
    if (data?.protocol !== PROTOCOL) return;
    if (data.type === 'goodbye') onClose();
    else onMessage(data);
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
  const reportsClose = 'on' in port || 'onclose' in port;
  if (!reportsClose) {
    // Browsers have no close event, so closing this end has to tell both sides itself.
    const { close } = port;
    port.close = () => {
      send({ type: 'goodbye' });
      close.call(port);
      onClose();
    };
  }
  port.start();
  return {
    reportsClose,
    send,
    stopListening() {
      for (const [type, listener] of listeners) {
        if (isWeb) port.removeEventListener(type, listener);
        else port.off(type, listener);
      }
    },
  };
}
