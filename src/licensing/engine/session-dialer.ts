import { createActor } from 'xstate';
import type { ActivationInput } from '../../../machines/licensing/setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { defaultPolicy } from '../../../machines/session/context.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import { mustBe } from '../../base/invalid-argument.js';
import { soon } from '../../base/soon.js';
import type { Clock } from '../../calls/clock.js';
import { isRateLimiter, limiterFor } from '../../calls/rate-limiter.js';
import type { Settings } from '../../calls/settings.js';
import { credentialsFields, licenseKey, type Credentials } from '../../protocol/arguments.js';
import { rateLimitError } from '../../protocol/rate-limit.js';
import { sessionOf } from '../../session/create-session.js';
import { createSessionMachine, type SessionMachine } from '../../session/create-session-machine.js';
import { settingsOf } from '../../session/settings-of.js';
import { platform } from '../platform.js';
import type { Dialer, LicensingRuntime, Report } from '../runtime.js';
import { SessionLink, type LinkHost } from './session-link.js';

/** Makes the sessions of one licensing. They share one rate limit, as the server counts them together. */
export class SessionDialer implements Dialer, LinkHost {
  readonly runtime: LicensingRuntime;
  readonly #settings: Settings;
  readonly #machine: SessionMachine;
  #silentUntil = -Infinity;
  #isInBackground = false;

  constructor(runtime: LicensingRuntime) {
    const { session, actor } = runtime;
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

  link(proof: Sealed): SessionLink {
    const actor = createActor(this.#machine, { id: 'session', parent: this.runtime.actor }).start();
    return new SessionLink(this, sessionOf(actor), proof.reveal() as string | Credentials);
  }

  async activate({ proof, timeout }: ActivationInput, signal: AbortSignal, report: Report): Promise<void> {
    const remembered = new Sealed(this.#toRemember(proof.reveal()));
    signal.throwIfAborted();
    const link = this.link(remembered);
    // A link that succeeds is adopted in the same step that stops the activation.
    signal.addEventListener('abort', () => soon(() => link.stopUnlessAdopted()));
    const limit = (timeout ?? this.#settings.timeout) || Infinity;
    const approval = await link.signIn(limit, proof.reveal() as string | Credentials);
    report({ type: 'activation.succeeded', ...approval, proof: remembered, link: new Sealed(link) });
  }

  /** Makes calls that, unlike the application's, keep no process alive. */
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
