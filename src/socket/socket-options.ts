import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import type { NetworkOptions } from '../transport/contract.js';
import { parseUrl } from '../transport/parse-url.js';
import { platform } from '../transport/platform.js';

export interface SocketOptions extends NetworkOptions {
  /** Added to the handshake request. Node only. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Milliseconds for the opening handshake, and for the closing one. The default is 15,000; 0 waits for ever. */
  readonly timeout?: number | undefined;
  /** Aborts connecting. It has no effect on an open socket. */
  readonly signal?: AbortSignal | undefined;
  /** The largest message to accept. The default is 16 MiB. */
  readonly maxMessageBytes?: number | undefined;
  /** How much may wait unread before Node stops reading and a browser ends the socket. The default is 16 MiB. */
  readonly maxBufferedBytes?: number | undefined;
}

export interface SocketSettings extends SocketOptions {
  readonly timeout: number;
  readonly maxMessageBytes: number;
  readonly maxBufferedBytes: number;
}

/** The same as a session's. */
const DEFAULT_TIMEOUT = 15_000;
const DEFAULT_LIMIT = 16 * 1024 * 1024;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~\x80-\xff]*$/;
const HANDSHAKE_HEADER = /^(?:connection$|upgrade$|sec-websocket-)/i;

/** Checks what `connectSocket` was given and fills in the defaults. Errors quote no URL and no header's value. */
export function toSettings(url: string | URL, options: SocketOptions): SocketSettings {
  if (!isSocketUrl(url)) throw mustBe('The URL', 'a valid ws:// or wss:// URL, without a #fragment', url);
  if (!/^(Object|Module)$/.test(classOf(options))) throw mustBe('The options', 'an object', options);
  const {
    timeout = DEFAULT_TIMEOUT,
    maxMessageBytes = DEFAULT_LIMIT,
    maxBufferedBytes = DEFAULT_LIMIT,
  } = options;
  for (const [name, limit] of Object.entries({ maxMessageBytes, maxBufferedBytes })) {
    if (typeof limit !== 'number' || !(limit >= 1)) throw mustBe(name, 'a number of bytes, 1 or more', limit);
  }
  if (options.headers !== undefined) checkHeaders(options.headers);
  platform.checkNetworkOptions(options);
  return { ...options, timeout, maxMessageBytes, maxBufferedBytes };
}

function isSocketUrl(url: string | URL): boolean {
  try {
    return parseUrl(url, 'ws').hash === '';
  } catch {
    return false;
  }
}

function checkHeaders(headers: Readonly<Record<string, string>>): void {
  // A Map or a Headers object has no entries of its own, and would be sent as nothing.
  if (classOf(headers) !== 'Object') throw mustBe('headers', 'a plain object of strings', headers);
  for (const [name, value] of Object.entries(headers)) {
    if (!platform.rawSockets) {
      throw new BlazeauthError(
        'unsupported',
        "This platform's WebSocket cannot send headers. Leave them out.",
      );
    }
    if (!HEADER_NAME.test(name))
      throw invalidArgument('A header name may hold no spaces, colons or other separators.');
    if (HANDSHAKE_HEADER.test(name))
      throw invalidArgument(`The handshake decides on the ${name} header. Leave it out.`);
    if (typeof value !== 'string' || !HEADER_VALUE.test(value)) {
      throw invalidArgument(`The ${name} header must be one line of Latin-1 text.`);
    }
  }
}
