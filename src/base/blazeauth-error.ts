export type ErrorCode =
  | 'status'
  | 'unsupported'
  | 'closed'
  | 'rate_limited'
  | 'balancer'
  | 'shutdown'
  | 'timed_out'
  | 'connection_lost'
  | 'protocol_error'
  | 'invalid_state'
  | 'invalid_argument'
  | 'limit_exceeded'
  | 'checksum_mismatch'
  | 'download_failed';

/** Where the trouble lies. Only `network` means that the service was not reached. */
export type ErrorKind = 'network' | 'service' | 'quota' | 'rateLimit' | 'setup';

export type SignInArgument = 'license' | 'login' | 'password';

export interface ErrorDetails {
  readonly retryable?: boolean;
  readonly cause?: unknown;
  readonly status?: number | undefined;
  readonly statusName?: string | undefined;
  readonly retryAfter?: number | undefined;
  readonly closeCode?: number | undefined;
  readonly closeReason?: string | undefined;
  readonly balancerCode?: number | undefined;
  readonly kind?: ErrorKind | undefined;
  readonly argument?: SignInArgument | undefined;
  readonly hasOddCharacters?: boolean | undefined;
  readonly mayHaveRun?: boolean | undefined;
}

const BRAND = /* @__PURE__ */ Symbol.for('blazeauth-session.BlazeauthError');

/**
 * Every failure of this library, except an abort, which rejects with the signal's reason.
 *
 * ```ts
 * if (error instanceof BlazeauthError && error.statusName === 'LicenseExpired') offerRenewal();
 * ```
 */
export class BlazeauthError extends Error {
  override readonly name = 'BlazeauthError';
  readonly code: ErrorCode;
  /** Whether the same call may succeed later. */
  readonly retryable: boolean = false;
  /** The server's raw status number. Its meaning depends on the dialect. */
  declare readonly status?: number;
  declare readonly statusName?: string;
  /** Milliseconds to wait before trying again, when the server said. */
  declare readonly retryAfter?: number;
  declare readonly closeCode?: number;
  declare readonly closeReason?: string;
  declare readonly balancerCode?: number;
  /** Set where the code would mislead: a gateway's 502 is `service`, and a bad proxy is `setup`. */
  declare readonly kind?: ErrorKind;
  /** Which part of a sign-in was refused before it was sent. An email address counts as the `login`. */
  declare readonly argument?: SignInArgument;
  /** True if the refused key holds a character that pasting may have put there, such as a smart quote. */
  declare readonly hasOddCharacters?: boolean;
  /** True if licensing may have created the account or added the key all the same. Repeating the call is safe. */
  declare readonly mayHaveRun?: boolean;

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(
      this,
      Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)),
    );
  }

  /** @internal An application may load two copies of the package, as by `import` beside `require`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === BlazeauthError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  toJSON(): Record<string, unknown> {
    return { ...(this as object), message: this.message };
  }
}
