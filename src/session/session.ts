/// <reference lib="esnext.disposable" preserve="true" />
import { selectState, type SessionState } from '../../machines/session/selectors.js';
import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import type { DownloadOptions } from '../download/download-options.js';
import type { TransferToken } from '../download/token.js';
import { placeCall } from '../calls/place-call.js';
import type { Runtime } from '../calls/runtime.js';
import type { SessionActor } from '../calls/session-services.js';
import { Announcer, type SessionEvents } from './announcer.js';
import { allowProxies } from '../base/allow-proxies.js';
import { asyncDispose } from '../base/async-dispose.js';
import { holding } from '../base/holding.js';
import type { CallName } from './call-event.js';
import { download, downloadStream, stopDownload } from './start-download.js';
import { entitlementOf, selectHasLevel, type Entitlement } from './entitlement.js';
import { start, stop } from './lifecycle.js';
import { open, type Opening } from './open.js';
import { iteratePanelEvents } from './panel-iterator.js';
import type { Credentials, Identity, NewAccount } from '../protocol/arguments.js';
import type { Connection } from '../protocol/balancer.js';
import type { ArgumentsOf, ResultOf } from '../protocol/operations.js';
import type { PanelEvent } from '../protocol/panel-events.js';
import type { Account, AppInfo, FileMetadata, License } from '../protocol/replies.js';
import type { SignIn } from '../calls/sign-in.js';
import { resumeEvent, ticketOf, type ResumeTicket } from './ticket.js';

/** Promises and events over a session actor. Make one with `createSession`, `openSession` or `sessionOf`. */
export class Session implements AsyncDisposable {
  /** The root XState actor, which holds all of the session's state. */
  readonly actor: SessionActor;
  readonly #runtime: Runtime;
  readonly #announcer: Announcer;

  constructor(runtime: Runtime) {
    allowProxies(this, Session, 'Session');
    this.actor = runtime.session;
    this.#runtime = runtime;
    this.#announcer = new Announcer(this.actor);
  }

  /** The session chart's leaf state. */
  get state(): SessionState {
    return selectState(this.actor.getSnapshot());
  }

  /** Whether a socket is open with a session on it. */
  get isConnected(): boolean {
    const snapshot = this.actor.getSnapshot();
    return snapshot.status === 'active' && snapshot.hasTag('connected');
  }

  get entitlement(): Entitlement {
    this.#runtime.calendar.catchUp();
    return entitlementOf(this.actor.getSnapshot());
  }

  /** What the next process needs to resume this session, or null while it cannot be resumed. */
  get ticket(): ResumeTicket | null {
    return ticketOf(this.actor);
  }

  /** True only while the entitlement is `valid` and has this level. */
  hasLevel(level: string): boolean {
    this.#runtime.calendar.catchUp();
    return selectHasLevel(this.actor.getSnapshot(), level);
  }

  /** Returns a function that unsubscribes. What a listener throws goes to the `error` event. */
  on<Name extends keyof SessionEvents>(
    event: Name,
    listener: (payload: SessionEvents[Name]) => unknown,
  ): () => void {
    return this.#announcer.on(event, listener);
  }

  /** What `openSession` does, for a session that is idle or closed. A failure leaves it closed. */
  open(opening: Opening, options?: CallOptions): Promise<void> {
    return this.#awaited(open(this.actor, this.#announcer, opening, options));
  }

  /** Looks up a node and dials it, once. The error's `retryable` says whether to try again. */
  connect(options?: CallOptions): Promise<Connection> {
    return this.#awaited(start(this.actor, this.#announcer, () => ({ type: 'connect' }), options));
  }

  /** Picks up the session of a ticket, in one attempt. With `signIn` it can also start over later on. */
  resume(ticket: ResumeTicket, signIn?: SignIn, options?: CallOptions): Promise<Connection> {
    const eventOf = (): ReturnType<typeof resumeEvent> => resumeEvent(this.actor, ticket, signIn);
    return this.#awaited(start(this.actor, this.#announcer, eventOf, options));
  }

  /** Must succeed within 15 s of connecting. */
  initialize(identity: Identity, options?: CallOptions): Promise<AppInfo> {
    return this.#call('initialize', [identity], options);
  }

  /** The first authorization activates the license and binds it to the client id. */
  authorizeByLicense(key: string, options?: CallOptions): Promise<License> {
    return this.#call('authorizeByLicense', [key], options);
  }

  authorizeByCredentials(credentials: Credentials, options?: CallOptions): Promise<Account> {
    return this.#call('authorizeByCredentials', [credentials], options);
  }

  /** Also brings the entitlement up to date. */
  getCurrentLicense(options?: CallOptions): Promise<License> {
    return this.#call('getCurrentLicense', [], options);
  }

  /** Also brings the entitlement up to date. */
  getCurrentAccount(options?: CallOptions): Promise<Account> {
    return this.#call('getCurrentAccount', [], options);
  }

  /** Authorize afterwards: the new account is not taken to be signed in. */
  createAccount(account: NewAccount, options?: CallOptions): Promise<void> {
    return this.#call('createAccount', [account], options);
  }

  /** Adds a license to the authorized account. */
  linkLicense(key: string, options?: CallOptions): Promise<void> {
    return this.#call('linkLicense', [key], options);
  }

  logout(options?: CallOptions): Promise<void> {
    return this.#call('logout', [], options);
  }

  /** Bans this client id until the vendor lifts the ban. The server then closes the session. */
  blacklist(comment?: string, options?: CallOptions): Promise<void> {
    return this.#call('blacklist', [comment], options);
  }

  getVariable(name: string, options?: CallOptions): Promise<string> {
    return this.#call('getVariable', [name], options);
  }

  getOnlineUsersCount(options?: CallOptions): Promise<number> {
    return this.#call('getOnlineUsersCount', [], options);
  }

  /** `ttl` is in seconds. Without one the server keeps the value for 72 hours. */
  setSessionValue(
    key: string,
    value: string,
    options?: CallOptions & { readonly ttl?: number | undefined },
  ): Promise<void> {
    return this.#call('setSessionValue', [key, value, options], options);
  }

  getSessionValue(key: string, options?: CallOptions): Promise<string | undefined> {
    return this.#call('getSessionValue', [key], options);
  }

  /** Says whether the value existed. Flat dialect only. */
  deleteSessionValue(key: string, options?: CallOptions): Promise<boolean> {
    return this.#call('deleteSessionValue', [key], options);
  }

  getFileMetadata(name: string, options?: CallOptions): Promise<FileMetadata> {
    return this.#call('getFileMetadata', [name], options);
  }

  /** The whole file, verified against its SHA-256. For a large one, prefer `downloadStream` or `downloadToFile`. */
  download(name: string, options?: DownloadOptions): Promise<Uint8Array<ArrayBuffer>> {
    return download(this.#runtime, name, options);
  }

  /** The file at the reader's pace. Trust its bytes only once it has ended: on a wrong checksum it errors instead. */
  downloadStream(name: string, options?: DownloadOptions): ReadableStream<Uint8Array> {
    return downloadStream(this.#runtime, name, options);
  }

  /**
   * Fails the running download of this file, and gives a token to resume it with; null if it finished first.
   * After `timeout` it gives the token without the server's answer. An abort ends the wait, not the stop.
   */
  stopDownload(name: string, options?: CallOptions): Promise<TransferToken | null> {
    return stopDownload(this.#runtime, name, options);
  }

  /** Without the subscription a flat session hears of no pause or revocation. The envelope needs none. */
  setPanelEventsSubscription(subscribed: boolean, options?: CallOptions): Promise<void> {
    return this.#call('setPanelEventsSubscription', [subscribed], options);
  }

  /** The panel events from now until the session shuts down. It does not subscribe. */
  panelEvents(options?: Pick<CallOptions, 'signal'>): AsyncIterableIterator<PanelEvent> {
    timeoutOf(options, 0);
    return iteratePanelEvents(
      this.#announcer,
      this.state === 'closed',
      options?.signal,
      this.#runtime.settings.network.hold,
    );
  }

  /** The round trip in milliseconds. */
  ping(options?: CallOptions): Promise<number> {
    return this.#call('ping', [], options);
  }

  /** Closes the socket and fails unfinished calls with `shutdown`. Even if it rejects, the session is closed. */
  shutdown(options?: CallOptions): Promise<void> {
    return this.#awaited(stop(this.actor, this.#announcer, options));
  }

  /** Shuts down, and never throws. */
  [asyncDispose](): Promise<void> {
    return this.shutdown().catch(() => {});
  }

  #call<Name extends CallName>(
    name: Name,
    args: ArgumentsOf<Name>,
    options: CallOptions | undefined,
  ): Promise<ResultOf<Name>> {
    this.#runtime.calendar.catchUp();
    const outcome = new Promise<ResultOf<Name>>((resolve, reject) => {
      this.#announcer.inTurn(() => placeCall(this.#runtime, name, args, options, resolve, reject));
    });
    return this.#awaited(outcome);
  }

  #awaited<Result>(work: Promise<Result>): Promise<Result> {
    return holding(this.#runtime.settings.network.hold, work);
  }
}
