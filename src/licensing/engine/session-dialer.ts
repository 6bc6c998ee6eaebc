import { createActor } from 'xstate';
import type { ActivationInput } from '../../../machines/licensing/setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { defaultPolicy } from '../../../machines/session/context.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { soon } from '../../base/soon.js';
import { timeoutOf } from '../../calls/call-options.js';
import type { Clock } from '../../calls/clock.js';
import { isRateLimiter, limiterFor } from '../../calls/rate-limiter.js';
import type { Settings } from '../../calls/settings.js';
import { credentialsFields, licenseKey, type Credentials } from '../../protocol/arguments.js';
import { rateLimitError } from '../../protocol/rate-limit.js';
import { sessionOf } from '../../session/create-session.js';
import { createSessionMachine, type SessionMachine } from '../../session/create-session-machine.js';
import type { Session } from '../../session/session.js';
import { settingsOf } from '../../session/settings-of.js';
import type { Dialer, LicensingRuntime, Report } from '../runtime.js';
import { SessionLink, type LinkHost } from './session-link.js';
import { isProofOf } from './against-record.js';
import { verdictOfError } from './verdicts.js';

/** Makes the sessions of one licensing. They share one rate limit, as the server counts them together. */
export class SessionDialer implements Dialer, LinkHost {
  readonly runtime: LicensingRuntime;
  readonly #settings: Settings;
  readonly #machine: SessionMachine;
  #silentUntil = -Infinity;
  #isInBackground = false;

  constructor(runtime: LicensingRuntime) {
    const { session, actor, platform } = runtime;
    const clock = session.clock ?? (actor as { clock?: Clock }).clock;
    const options = {
      ...session,
      proxy: session.proxy ?? 'env',
      // A resumed session has to be authorized again all the same, or it would hide a pause.
      resume: session.resume ?? false,
      clock,
      hold: () => (this.#isInBackground ? () => {} : platform.hold()),
    };
    this.runtime = runtime;
    this.#settings = settingsOf(options);
    const { rateLimit: limit } = this.#settings;
    const rateLimit = isRateLimiter(limit) ? limit : limit && limiterFor(limit, clock);
    this.#machine = createSessionMachine({ ...options, rateLimit });
  }

  check(): void {
    const { actor, user } = this.runtime;
    const { record } = actor.getSnapshot().context;
    if (!user || !record) return;
    if (!user.link) (user.link = this.#link(record.proof)).adopt(user.report);
    user.link.check();
  }

  async session(ask: (isWanted: boolean) => Promise<void>): Promise<Session> {
    const { actor } = this.runtime;
    const before = actor.getSnapshot();
    // Wanting a session is no wish to present a key that must not be presented unasked.
    await ask(!before.hasTag('listening') && !before.matches({ license: { known: { locked: 'halted' } } }));
    const link = actor.getSnapshot().hasTag('online') && this.runtime.user?.link;
    if (link) return link.session;
    const { error, record } = actor.getSnapshot().context;
    const standing = record ? (record.verdict?.reason ?? 'offline') : 'signedOut';
    throw error ?? new BlazeauthError('invalid_state', `There is no session while ${standing}.`);
  }

  async activate({ proof, timeout }: ActivationInput, signal: AbortSignal, report: Report): Promise<void> {
    const limit = timeoutOf({ timeout }, this.#settings.timeout);
    if (!this.runtime.clientId && 'importScripts' in globalThis) {
      // The license would be bound to an id that ends with the worker.
      throw invalidArgument('A web worker has no localStorage. Give licensing a clientId and a store.');
    }
    const given = proof.reveal() as string | Credentials;
    const remembered = new Sealed(this.#toRemember(given));
    // With a license to link, a refusal may be about that license.
    const presented = (given as Credentials).license === undefined ? remembered.reveal() : given;
    signal.throwIfAborted();
    const link = this.#link(remembered);
    // A link that succeeds is adopted in the same step that stops the activation.
    signal.addEventListener('abort', () => soon(() => link.stopUnlessAdopted()));
    const approval = await link.signIn(limit, given).catch((error: BlazeauthError) => {
      const { actor, time } = this.runtime;
      const { record } = actor.getSnapshot().context;
      const verdict = verdictOfError(error);
      // The remembered key was refused, which is a verdict on the user. Their own link may have died silently.
      if (verdict && isProofOf(record, presented)) {
        report({ type: 'server.refused', verdict, error, isListening: false, now: time.now() });
      }
      throw error;
    });
    report({ type: 'activation.succeeded', ...approval, proof: remembered, link: new Sealed(link) });
  }

  /**
   * Makes calls that, unlike the application's, keep no process alive. Both use one session, which asks for its hold
   * before the call returns, so that moment is all that tells them apart.
   */
  inBackground<Result>(call: () => Result): Result {
    this.#isInBackground = true;
    try {
      return call();
    } finally {
      this.#isInBackground = false;
    }
  }

  /** Notes a rate limit, and gives it the wait that it may not have named. */
  heed(error: BlazeauthError): BlazeauthError {
    if (error.code !== 'rate_limited' && !/^(RateLimited|TooManyRequests)$/.test(error.statusName ?? '')) {
      return error;
    }
    const retryAfter = error.retryAfter ?? defaultPolicy.rateWindow;
    this.#silentUntil = Math.max(this.#silentUntil, this.runtime.time.elapsed() + retryAfter);
    return Object.assign(error, { retryAfter });
  }

  /** The refusal for an attempt that would fall within a rate limit's wait. */
  silence(): BlazeauthError | undefined {
    const left = Math.floor(this.#silentUntil - this.runtime.time.elapsed());
    return left > 0 ? rateLimitError(left) : undefined;
  }

  #link(proof: Sealed): SessionLink {
    const actor = createActor(this.#machine, { id: 'session', parent: this.runtime.actor }).start();
    return new SessionLink(this, sessionOf(actor), proof.reveal() as string | Credentials);
  }

  /** Refuses a malformed proof before anything is dialled. A license that comes with credentials is linked once. */
  #toRemember(proof: unknown): string | Credentials {
    const { dialect } = this.#settings;
    if (typeof proof === 'string') return licenseKey(dialect, proof);
    if (typeof proof !== 'object' || proof === null) {
      throw mustBe('The license key', 'a string, or else credentials', proof);
    }
    credentialsFields(dialect, proof as Credentials);
    const { login, email, password } = proof as Credentials;
    return login === undefined ? { email, password } : { login, password };
  }
}
