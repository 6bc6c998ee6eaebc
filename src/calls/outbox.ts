import { selectState } from '../../machines/session/selectors.js';
import { admit, type Verdict } from './admission.js';
import type { Call } from './call.js';
import { queueFullError } from './call-errors.js';
import type { Deadlines } from './deadlines.js';
import type { Link } from './link.js';
import type { SessionServices } from './session-services.js';
import type { UserConversation } from './user-conversation.js';

/** The dispatcher, as far as the outbox needs it. */
export interface Sender {
  readonly link: Link | undefined;
  readonly user: UserConversation;
  step(call: Call, event: 'send' | 'skip' | 'refuse' | 'abort', error?: unknown): void;
}

/**
 * Decides when each call goes out: once the session is ready for it, and then at the pacer's pace. The
 * application's calls leave in the order in which it made them.
 */
export class Outbox {
  readonly #services: SessionServices;
  readonly #deadlines: Deadlines;
  readonly #sender: Sender;
  /** Calls that wait for the session, or behind one that does. */
  readonly #held = new Set<Call>();
  /** Calls that wait for the pacer. */
  readonly #inLine = new Set<Call>();
  /** Those of them that change the user. */
  readonly #changesInLine = new Set<Call>();

  constructor(services: SessionServices, deadlines: Deadlines, sender: Sender) {
    this.#services = services;
    this.#deadlines = deadlines;
    this.#sender = sender;
  }

  get waitingCount(): number {
    return this.#held.size + this.#inLine.size;
  }

  accept(call: Call): void {
    const { request, isOwn } = call.spec;
    const verdict = this.#verdict(call, this.#held.size > 0, false);
    if (request.name === 'logout' && !isOwn && typeof verdict === 'string') {
      // The user is out from this moment, whatever becomes of the packet.
      this.#sender.user.send({ type: 'logout.requested', position: call.position });
      this.#services.session.send({ type: 'logout.requested' });
    }
    this.#carryOut(call, verdict);
    const limit = this.#services.settings.limits.maxQueuedRequests;
    if (this.waitingCount > limit && !isOwn && (this.#held.has(call) || call.leaveLine)) {
      this.#sender.step(call, 'refuse', queueFullError(limit));
    }
  }

  /** Takes a call back until the next review, and with it every later one that would overtake it. */
  hold(call: Call): void {
    call.leaveLine?.();
    this.#held.add(call);
    if (this.#inLine.size === 0 || call.spec.isOwn || !this.#sender.link) return;
    for (const later of this.#inLine) {
      if (later.position < call.position || later.spec.isOwn) continue;
      later.leaveLine?.();
      this.#held.add(later);
    }
  }

  /** Offers every held call again, in the order in which they were made. */
  review(): void {
    let isBehind = false;
    for (const call of [...this.#held].sort((a, b) => a.position - b.position)) {
      if (!this.#held.has(call)) continue;
      const verdict = this.#verdict(call, isBehind, true);
      if (verdict === 'hold') isBehind = true;
      else this.#carryOut(call, verdict);
    }
  }

  remove(call: Call): void {
    call.leaveLine?.();
    if (this.#held.size > 0) this.#held.delete(call);
  }

  #verdict(call: Call, isBehind: boolean, hasWaited: boolean): Verdict {
    const { link, user } = this.#sender;
    const session = this.#services.session.getSnapshot();
    const verdict = admit(call, { session, user, hasLink: link !== undefined, isBehind, hasWaited });
    if (verdict === 'send' || verdict === 'hold' || call.spec.isOwn) return verdict;
    // A change of user that the pacer holds up may alter the verdict, so the call lines up behind it.
    for (const { position } of this.#changesInLine) if (position < call.position) return 'send';
    return verdict;
  }

  #carryOut(call: Call, verdict: Verdict): void {
    if (verdict === 'hold') return void this.#held.add(call);
    this.remove(call);
    if (verdict === 'send' && !this.#trySpend(call)) this.#joinLine(call);
    else this.#step(call, verdict);
  }

  #step(call: Call, verdict: Exclude<Verdict, 'hold'>): void {
    const { signal } = call.spec;
    // A signal's listeners run one by one, and an earlier one may have cleared the way for this call.
    if (signal?.aborted) this.#sender.step(call, 'abort', signal.reason);
    else if (typeof verdict === 'string') this.#sender.step(call, verdict);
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
    const { limiter, session } = this.#services;
    const timeLeft = this.#deadlines.suspend(call);
    // Until the session is ready, every other call waits behind the engine's own.
    if (call.spec.isOwn && !session.getSnapshot().hasTag('ready')) this.#deadlines.freeze(call);
    let cancel: (() => void) | undefined;
    call.leaveLine = () => {
      call.leaveLine = undefined;
      this.#inLine.delete(call);
      this.#changesInLine.delete(call);
      cancel?.();
      this.#deadlines.thaw(call);
      this.#deadlines.start(call, timeLeft);
    };
    this.#inLine.add(call);
    if (call.spec.request.operation.changesState) this.#changesInLine.add(call);
    cancel = limiter?.reserve((slot) => {
      call.leaveLine?.();
      const verdict = this.#verdict(call, false, true);
      if (verdict === 'send') slot.spend();
      else slot.release();
      if (verdict === 'hold') this.hold(call);
      else this.#step(call, verdict);
    }, call.spec.isOwn === true);
  }
}
