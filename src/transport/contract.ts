/** What a platform must offer the engine. Node and the web platform each implement it once. */

/** How far to trust a TLS peer. Node only. */
export interface TlsOptions {
  /** PEM certificates to trust instead of the system's. */
  readonly ca?: string | Uint8Array | readonly (string | Uint8Array)[] | undefined;
  /** PEM certificates to trust as well as the system's, or as well as `ca`. */
  readonly extraCa?: TlsOptions['ca'];
  /** SHA-256 digests of accepted public keys (SPKI), as base64, `sha256/<base64>` or hex. */
  readonly pins?: readonly string[] | undefined;
  /** The oldest protocol version to accept. The default is TLS 1.2. */
  readonly minVersion?: 'TLSv1.2' | 'TLSv1.3' | undefined;
}

export interface NetworkOptions {
  readonly tls?: TlsOptions | undefined;
  /**
   * The URL of an HTTP or HTTPS proxy (Node only), `'env'` to follow `HTTPS_PROXY`, `NO_PROXY` and their kin, or
   * `false` for none. A browser accepts the last two, and follows its own settings.
   */
  readonly proxy?: 'env' | (string & {}) | URL | false | undefined;
  /** @internal Set when the caller keeps the process alive for as long as it waits, so sockets must not. */
  readonly hold?: (() => () => void) | undefined;
}

export interface DialOptions extends NetworkOptions {
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly maxMessageBytes: number;
}

/** Why a socket is over. No `cause` holds a URL's path or query, a header or a proxy's password. */
export type SocketEnding =
  /** A close frame arrived. The code is 1005 when the frame named none. */
  | { readonly kind: 'closed'; readonly code: number; readonly reason: string }
  /** The handshake got an HTTP answer other than an upgrade. */
  | {
      readonly kind: 'refused';
      readonly status: number;
      /** The answer's `Retry-After` and `Date` headers. */
      readonly retryAfter: string | undefined;
      readonly date?: string | undefined;
    }
  /** The peer could not be reached, or the link ended without a close frame. */
  | { readonly kind: 'broken'; readonly cause?: Error }
  /** The peer's certificate, pin or TLS version was not acceptable. */
  | { readonly kind: 'untrusted'; readonly cause: Error }
  /** The peer broke the WebSocket protocol. */
  | { readonly kind: 'violation'; readonly cause?: Error }
  /** A message was larger than `maxMessageBytes`. */
  | {
      readonly kind: 'oversized';
      /** Set if the message had more fragments than this, and not too many bytes. */
      readonly maxFragments?: number;
    };

/** No handler runs inside a call to the adapter, after `end`, or after `terminate()`. */
export interface SocketHandlers {
  /** Header names are lower case. A browser reveals none. */
  open(headers: Readonly<Record<string, string>>): void;
  text(data: string): void;
  binary(data: Uint8Array): void;
  /** The peer pinged us; the adapter has answered. */
  ping(): void;
  pong(payload: Uint8Array): void;
  /** Runs once, whether or not the socket ever opened. */
  end(ending: SocketEnding): void;
}

/** One WebSocket. Methods never throw: what is sent on a dead socket is dropped, and `end` tells. */
export interface RawSocket {
  /** Grows as data arrives, in Node even in the middle of a message. */
  readonly bytesRead: number;
  /** `sent` runs once the data has left the caller's buffer, or with the reason that it never will. */
  sendText(data: string, sent?: (error?: Error) => void): void;
  sendBinary(data: Uint8Array, sent?: (error?: Error) => void): void;
  /** `ping`, `pong`, `pause` and `resume` do nothing where `Platform.rawSockets` is false. */
  ping(payload: Uint8Array): void;
  pong(payload: Uint8Array): void;
  pause(): void;
  resume(): void;
  /** Starts the closing handshake, after all that was sent, and reads on even if paused. */
  close(code: number, reason: string): void;
  /** Drops the link in any state, leaving nothing that keeps a process alive. */
  terminate(): void;
}

/** Opens a socket. It never throws: a URL that cannot be dialled ends as `broken`. */
export type Dial = (url: string, options: DialOptions, handlers: SocketHandlers) => RawSocket;

export interface GetOptions extends NetworkOptions {
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Aborting ends the request or its body, and frees the connection. */
  readonly signal: AbortSignal;
}

export interface HttpResponse {
  readonly status: number;
  /** Takes a lower-case name. */
  header(name: string): string | undefined;
  /** Whether a redirect led here. */
  readonly isRedirected: boolean;
  /** Read at the consumer's pace. It throws when the link breaks; leaving early frees the connection. */
  readonly body: AsyncIterable<Uint8Array>;
  /** Undoes the `Content-Encoding` of the body's bytes. Absent where the platform has done so already. */
  decode?(bytes: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
}

/** What `get` and its body throw, unless aborted. It holds no URL's path or query. */
export interface HttpFailure extends Error {
  /** `untrusted` covers certificates, pins and a redirect from HTTPS down to HTTP. */
  readonly kind: 'broken' | 'untrusted';
  readonly retryable: boolean;
  /** What to do, when the cause is not simply the network. The message is then a sentence that names who failed. */
  readonly advice: string | undefined;
  /** Node's code for the failure, if it has one. */
  readonly code?: string;
  /** Milliseconds that a proxy asked us to wait. */
  readonly retryAfter: number | undefined;
}

export interface Sha256 {
  update(bytes: Uint8Array): void;
  /** The digest as 64 lower-case hex digits. */
  hex(): string;
}

export interface Platform {
  /** Whether sockets have handshake headers, ping frames and pausing. False in a browser. */
  readonly rawSockets: boolean;
  readonly dial: Dial;
  /** An HTTP GET that follows a bounded number of redirects. */
  get(url: string, options: GetOptions): Promise<HttpResponse>;
  createSha256(): Promise<Sha256>;
  /** Throws `invalid_argument` for malformed options and `unsupported` for those the platform lacks. */
  checkNetworkOptions(options: NetworkOptions): void;
  /** Calls `listener` when the device regains a network. Returns a function that stops watching. */
  watchOnline(listener: () => void): () => void;
}
