import type { Approval } from '../../../machines/licensing/events.js';
import type { LicenseTerms, Verdict } from '../../../machines/licensing/standing.js';
import { selectIsRecovering } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { untilAborted } from '../../base/until-aborted.js';
import type { Credentials } from '../../protocol/arguments.js';
import type { Session } from '../../session/session.js';
import type { LicensingRuntime, Link, Report } from '../runtime.js';
import { limitAttempt } from './limit-attempt.js';
import { isProofOf, keepLastSecond, narrowedTerms } from './against-record.js';
import { verdictOfEntitlement, verdictOfError, verdictOfName } from './verdicts.js';

export interface LinkHost {
  readonly runtime: LicensingRuntime;
  heed(error: BlazeauthError): BlazeauthError;
  silence(): BlazeauthError | undefined;
  inBackground<Result>(call: () => Result): Result;
}

/** Panel events that end the license here, though the session's entitlement takes no notice of them. */
const ENDINGS = /^(LicenseClientIDReset|LicenseReinitialized|Disconnect|AppPaused|AppDeleted)$/;

function ignore(): void {}

function refusalOf(statusName: string | undefined): BlazeauthError {
  const message = `The server withdrew the authorization (${statusName}).`;
  return new BlazeauthError('status', message, { statusName, retryable: !verdictOfName(statusName) });
}

export class SessionLink implements Link {
  readonly session: Session;
  readonly #host: LinkHost;
  readonly #proof: string | Credentials;
  #report: Report | undefined;
  /** Ends the sign-in that is under way. */
  #attempt: AbortController | undefined;
  /** Our own closing of the connection, whose outcome is no news. */
  #closing: Promise<void> | undefined;
  #stopLimitingRedial: (() => void) | undefined;
  #cancelRenewalTimer: (() => void) | undefined;
  #needsLicense = true;
  /** When the session last began to redial, which is before it authorizes again. */
  #redialledAt = 0;

  constructor(host: LinkHost, session: Session, proof: string | Credentials) {
    this.#host = host;
    this.session = session;
    this.#proof = proof;
    session.on('panel', ({ name }) => {
      // The answer to an authorization may never come, and what befalls a key befalls its user.
      const overtakes = this.#attempt && typeof proof === 'string' && verdictOfName(name);
      if (overtakes || ENDINGS.test(name)) this.#interrupt(refusalOf(name));
    });
    session.on('shutdown', ({ error }) => this.#closing || this.#interrupt(error));
    session.on('state', (state) => this.#limitRedial(state !== 'backingOff' && this.#isRecovering()));
    session.on('reconnecting', ({ error }) => this.#interrupt(error));
    session.on('reconnected', ({ resumed }) => this.#reconnected(resumed));
    session.on('entitlement', (entitlement) => {
      const isListening = !this.#attempt && this.#isListening();
      // A denial counts on any connection, unless an authorization that will overrule it is under way.
      const isDenied = !this.#attempt && verdictOfEntitlement(entitlement);
      if (isListening || isDenied) this.#judge(this.#now(), isListening);
      else if (entitlement.status === 'valid') this.#narrow();
    });
  }

  adopt(report: Report): boolean {
    this.#report = report;
    this.#watchForRenewal();
    return this.session.actor.getSnapshot().status === 'active';
  }

  check(): void {
    if (this.#attempt) return;
    const silence = this.#host.silence();
    if (silence) return this.#lose(silence);
    // The session is redialling by itself, and holds the application's calls meanwhile.
    if (this.#isRecovering()) return this.session.actor.send({ type: 'network.online' });
    this.signIn(this.#host.runtime.timeout).then(
      ({ askedAt, terms }) => this.#judge(askedAt, true, terms),
      (error: unknown) => error instanceof BlazeauthError && this.#fail(error),
    );
  }

  /** Authorizes and subscribes, on the standing connection if there is one. A failure closes it. */
  async signIn(timeout: number, proof = this.#proof): Promise<Approval> {
    const silence = this.#host.silence();
    if (silence) throw silence;
    const attempt = (this.#attempt = new AbortController());
    const stopLimiting = limitAttempt(this.#host.runtime, attempt, timeout);
    try {
      const askedAt = await untilAborted(attempt.signal, this.#authorize(proof, attempt.signal));
      attempt.signal.throwIfAborted();
      const { status, reason } = this.session.entitlement;
      if (status !== 'valid') throw refusalOf(reason);
      return this.#approval(askedAt);
    } catch (error) {
      if (this.#attempt === attempt) this.hangUp();
      throw error instanceof BlazeauthError ? this.#host.heed(error) : error;
    } finally {
      stopLimiting();
      if (this.#attempt === attempt) this.#attempt = undefined;
    }
  }

  hangUp(): void {
    this.#abandon();
    // Nothing waits for the server's close frame.
    this.#closing ??= this.#host
      .inBackground(() => this.session.shutdown({ timeout: 1 }))
      .catch(ignore)
      .then(() => (this.#closing = undefined));
  }

  stop(): void {
    this.#report = undefined;
    this.#abandon();
    // XState lets only a root actor be stopped by its method.
    const { actor } = this.session;
    if (actor.getSnapshot().status === 'active') actor.send({ type: 'xstate.stop' } as never);
  }

  stopUnlessAdopted(): void {
    if (!this.#report) this.stop();
  }

  /** The session times its own redials, but they must not keep a finished script alive either. */
  #limitRedial(isRedialling: boolean): void {
    this.#stopLimitingRedial?.();
    if (!isRedialling) return;
    const redial = new AbortController();
    redial.signal.addEventListener('abort', () => {
      this.hangUp();
      this.#lose(redial.signal.reason);
    });
    this.#stopLimitingRedial = limitAttempt(this.#host.runtime, redial, Infinity);
  }

  /** An account that may go on without license time is never locked, and no event tells that it has bought some. */
  #watchForRenewal(): void {
    const { time, policy } = this.#host.runtime;
    this.#cancelRenewalTimer?.();
    if (this.#needsLicense || this.session.entitlement.expiresAt) return;
    this.#cancelRenewalTimer = time.after(policy.maxDelay, () => {
      if (!this.#isListening()) return;
      this.#host.inBackground(() => this.session.getCurrentAccount()).catch(ignore);
      this.#watchForRenewal();
    });
  }

  #abandon(): void {
    this.#limitRedial(false);
    this.#cancelRenewalTimer?.();
    this.#attempt?.abort();
    this.#attempt = undefined;
  }

  /** Gives the moment at which the authorization left. */
  async #authorize(proof: string | Credentials, signal: AbortSignal): Promise<number> {
    const { session } = this;
    // The attempt as a whole has a limit.
    const call = { signal, timeout: 0 };
    const host = this.#host;
    const [identity] = await Promise.all([host.runtime.identity(), this.#closing]);
    if (session.state !== 'authorized' && session.state !== 'initialized') {
      await host.inBackground(() => session.connect(call));
      await host.inBackground(() => session.initialize(identity, call));
    }
    const askedAt = this.#now();
    // These are placed together: no call of the application's falls between them, no event falls before the
    // subscription, and the subscription costs no round trip.
    const [subscribed, authorized] = host.inBackground(() => {
      if (session.state === 'authorized') session.logout(call).catch(ignore);
      return [
        session.setPanelEventsSubscription(true, call),
        typeof proof === 'string'
          ? session.authorizeByLicense(proof, call).then(() => true)
          : session.authorizeByCredentials(proof, call).then(({ licenseRequired }) => licenseRequired),
      ] as const;
    });
    // A verdict counts for more than a subscription that failed before it.
    subscribed.catch(ignore);
    this.#needsLicense = await authorized;
    await subscribed;
    return askedAt;
  }

  /** The connection broke or was closed, or the vendor ended the license. */
  #interrupt(error: BlazeauthError | undefined): void {
    this.#redialledAt = this.#now();
    if (this.#attempt) this.#attempt.abort(error ?? refusalOf(undefined));
    else this.#fail(error && this.#host.heed(error));
  }

  #reconnected(isResumed: boolean): void {
    const { status } = this.session.entitlement;
    if (this.#attempt) return;
    // Only an authorization reveals what the vendor did while the link was down.
    if (isResumed || status === 'none') return this.check();
    this.#judge(this.#redialledAt, this.session.state === 'authorized');
  }

  #judge(askedAt: number, isListening: boolean, terms = this.#terms()): void {
    const { entitlement } = this.session;
    const verdict = verdictOfEntitlement(entitlement);
    if (verdict) this.#refuse(verdict, refusalOf(entitlement.reason), isListening);
    else if (entitlement.status === 'valid' && isListening) {
      this.#report?.({ type: 'server.vouched', terms, askedAt, now: this.#now() });
      this.#watchForRenewal();
    } else if (this.session.state !== 'closed' && this.session.state !== 'shuttingDown') {
      // A session that ends has a cause, which is reported in its place.
      this.#lose(undefined);
    }
  }

  #fail(error: BlazeauthError | undefined): void {
    const verdict = verdictOfError(error);
    if (error && verdict) return this.#refuse(verdict, error);
    if (error && !error.retryable && error.code !== 'shutdown') this.#report?.({ type: 'fault', error });
    this.#lose(error);
  }

  #refuse(verdict: Verdict, error: BlazeauthError, isListening = false): void {
    // Left open, the session would present the key again by itself after a broken link.
    if (!isListening || verdict.retry !== 'soon') this.hangUp();
    this.#report?.({
      type: 'server.refused',
      verdict,
      error,
      isListening,
      now: this.#now(),
    });
  }

  #lose(error: BlazeauthError | undefined): void {
    this.#report?.({ type: 'link.lost', error: error ?? null, now: this.#now() });
  }

  #approval(askedAt: number): Approval {
    const { actor, session } = this.#host.runtime;
    const { record } = actor.getSnapshot().context;
    const approval = { terms: this.#terms(), askedAt, now: this.#now() };
    if (session.dialect !== 'envelope' || !isProofOf(record, this.#proof)) return approval;
    return { ...approval, terms: keepLastSecond(record, approval) };
  }

  #terms(): LicenseTerms {
    const { levels, expiresAt } = this.session.entitlement;
    return { levels, expiresAt: expiresAt?.getTime() ?? null, needsLicense: this.#needsLicense };
  }

  /** Whether the licensing chart takes this connection for authorized and subscribed, so that it brings any verdict. */
  #isListening(): boolean {
    return !!this.#report && this.#host.runtime.actor.getSnapshot().hasTag('listening');
  }

  /** An OK that cannot renew the record still takes away the levels and the time that it does not show. */
  #narrow(): void {
    const { record } = this.#host.runtime.actor.getSnapshot().context;
    const terms = record && narrowedTerms(record, this.#terms());
    if (terms) this.#report?.({ type: 'server.narrowed', terms });
  }

  #isRecovering(): boolean {
    return selectIsRecovering(this.session.actor.getSnapshot());
  }

  #now(): number {
    return this.#host.runtime.time.now();
  }
}
