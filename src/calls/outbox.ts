import { selectState } from '../../machines/session/selectors.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { admit, type Verdict } from './admission.js';
import type { Call } from './call.js';
import { queueFullError } from './call-errors.js';
import type { Deadlines } from './deadlines.js';
import type { Link } from './link.js';
import type { SessionServices } from './session-services.js';

/** The dispatcher, as far as the outbox needs it. */
export interface Sender {
  readonly link: Link | undefined;
  step(call: Call, event: 'send' | 'skip' | 'refuse', error?: BlazeauthError): void;
}

/** Decides when each call goes out: once the session is ready for it, and then at the pacer's pace. */
export class Outbox {
  readonly #services: SessionServices;
  readonly #deadlines: Deadlines;
  readonly #sender: Sender;
  /** Calls that the session or the pacer is holding. */
  readonly #waiting = new Set<Call>();
  /** Unsettled calls that change the session's state, oldest first. */
  readonly #changes = new Set<Call>();

  constructor(services: SessionServices, deadlines: Deadlines, sender: Sender) {
    this.#services = services;
    this.#deadlines = deadlines;
    this.#sender = sender;
  }

  get waitingCount(): number {
    return this.#waiting.size;
  }

  accept(call: Call): void {
    const { request, isOwn } = call.spec;
    if (request.operation.changesState && !isOwn) this.#changes.add(call);
    this.#offer(call, false);
    const limit = this.#services.settings.limits.maxQueuedRequests;
    if (this.#waiting.size > limit && !isOwn && this.#waiting.has(call)) {
      this.#sender.step(call, 'refuse', queueFullError(limit));
    }
  }

  /** Takes back a call whose link broke, whether it had been sent or stood in the pacer's line. */
  hold(call: Call): void {
    call.leaveLine?.();
    this.#waiting.add(call);
  }

  /** Offers every held call again, in the order in which they were made. */
  review(): void {
    for (const call of [...this.#waiting].sort((a, b) => a.id - b.id)) {
      if (this.#waiting.has(call) && !call.leaveLine) this.#offer(call, true);
    }
  }

  remove(call: Call): void {
    call.leaveLine?.();
    if (this.#waiting.size > 0) this.#waiting.delete(call);
    if (this.#changes.size > 0) this.#changes.delete(call);
  }

  #verdict(call: Call, hasWaited: boolean): Verdict {
    const [earliest] = this.#changes.size > 0 ? this.#changes : [];
    return admit(call, {
      session: this.#services.session.getSnapshot(),
      hasLink: this.#sender.link !== undefined,
      followsChange: earliest !== undefined && earliest.id < call.id,
      hasWaited,
    });
  }

  #offer(call: Call, hasWaited: boolean): void {
    const verdict = this.#verdict(call, hasWaited);
    if (verdict === 'send' && !this.#trySpend(call)) this.#joinLine(call);
    else this.#carryOut(call, verdict);
    // Whatever becomes of a logout, the user must not be authorized again behind their back. It is said at
    // each offer, since an authorization ahead of the logout may have succeeded meanwhile.
    if (call.spec.request.name === 'logout' && typeof verdict === 'string')
      this.#services.session.send({ type: 'logout.requested' });
  }

  #carryOut(call: Call, verdict: Verdict): void {
    if (verdict === 'hold') return void this.#waiting.add(call);
    if (this.#waiting.size > 0) this.#waiting.delete(call);
    if (typeof verdict === 'string') this.#sender.step(call, verdict);
    else this.#sender.step(call, 'refuse', verdict);
  }

  #trySpend(call: Call): boolean {
    const { limiter, session } = this.#services;
    const link = this.#sender.link;
    if (!limiter) return true;
    const isInitialize = call.spec.request.name === 'initialize';
    if (link?.slot && (isInitialize || selectState(session.getSnapshot()) === 'resuming')) {
      const { slot } = link;
      link.slot = undefined;
      slot.spend();
      return true;
    }
    // A second try at initialize must still meet the server's deadline.
    return isInitialize ? limiter.tryOverdraw() : limiter.trySpend();
  }

  #joinLine(call: Call): void {
    const timeLeft = this.#deadlines.suspend(call);
    // Until the session is ready, every other call waits behind the engine's own.
    if (call.spec.isOwn && !this.#services.session.getSnapshot().hasTag('ready'))
      this.#deadlines.freeze(call);
    let cancel: (() => void) | undefined;
    call.leaveLine = () => {
      call.leaveLine = undefined;
      cancel?.();
      this.#deadlines.thaw(call);
      this.#deadlines.start(call, timeLeft);
    };
    this.#waiting.add(call);
    cancel = this.#services.limiter?.reserve((slot) => {
      call.leaveLine?.();
      const verdict = this.#verdict(call, true);
      if (verdict === 'send') slot.spend();
      else slot.release();
      this.#carryOut(call, verdict);
    }, call.spec.isOwn === true);
  }
}
