import { allowProxies } from '../base/allow-proxies.js';
import { Line } from '../base/line.js';
import { createTime, type Clock, type Time } from './clock.js';
import { RATE_LIMITER_TAG, hasRateLimiterTag } from './limiter-tag.js';

export interface RateLimit {
  /** How many packets and pings may go out in any one window. */
  readonly actions: number;
  /** The window, in milliseconds. */
  readonly window: number;
}

/**
 * The stricter published limit is 60 a minute. The spare actions and the 3 spare seconds cover packets that
 * leave spread out and arrive bunched.
 */
const DEFAULT_RATE_LIMIT: RateLimit = { actions: 56, window: 63_000 };

// The server closes after the fourth bad API key, and the default budget is four below the server's.
const OVERDRAFT = 3;

/** The right to send one packet. Only the first call of either method counts. */
export interface Slot {
  spend(): void;
  release(): void;
}

type Waiter = (slot: Slot) => void;

/** A sliding window, which is safe whether or not the server's slides. Make one with `createRateLimiter`. */
export class RateLimiter {
  readonly #limit: RateLimit;
  readonly #time: Time;
  /** When each action in the window went out, oldest first, from `#oldest` on. */
  readonly #spent: number[] = [];
  #oldest = 0;
  readonly #urgent = new Line<Waiter>();
  readonly #waiting = new Line<Waiter>();
  #reserved = 0;
  #silentUntil = -Infinity;
  #cancelTimer: (() => void) | undefined;
  #isServing = false;

  constructor(limit: RateLimit, time: Time) {
    allowProxies(this, RateLimiter, RATE_LIMITER_TAG);
    this.#limit = limit;
    this.#time = time;
  }

  /** Counts one action if it may go out now without passing anyone. */
  trySpend(): boolean {
    if (this.#urgent.size + this.#waiting.size > 0 || this.#wait() > 0) return false;
    this.#spend();
    return true;
  }

  /** Counts one action that cannot wait, ahead of everyone and from the margin if need be. */
  tryOverdraw(): boolean {
    if (this.#wait(OVERDRAFT) > 0) return false;
    this.#spend();
    return true;
  }

  /** Calls `waiter` with a slot when its turn comes, perhaps at once. Returns a function that leaves the line. */
  reserve(waiter: Waiter, isUrgent: boolean): () => void {
    const line = isUrgent ? this.#urgent : this.#waiting;
    line.add(waiter);
    this.#serve();
    return () => {
      if (line.delete(waiter) && this.#urgent.size + this.#waiting.size === 0) this.#cancelTimer?.();
    };
  }

  /** How long until this many actions fit, if nobody else takes their place. */
  timeUntilRoomFor(actions: number): number {
    return Math.max(0, this.#wait(1 - Math.min(actions, this.#limit.actions)));
  }

  /** Lets nothing out for this long. */
  keepSilent(duration: number): void {
    this.#silentUntil = Math.max(this.#silentUntil, this.#time.elapsed() + duration);
  }

  #spend(): void {
    this.#spent.push(this.#time.elapsed());
  }

  /** How long until one more action fits. */
  #wait(overdraft = 0): number {
    const now = this.#time.elapsed();
    const { actions, window } = this.#limit;
    while ((this.#spent[this.#oldest] ?? Infinity) + window <= now) this.#oldest++;
    // Shifting a long array copies it, so the old entries go in bulk.
    if (this.#oldest * 2 > this.#spent.length) this.#oldest -= this.#spent.splice(0, this.#oldest).length;
    const blocker = this.#spent.length + this.#reserved - actions - overdraft;
    const full = blocker < this.#oldest ? 0 : (this.#spent[blocker] ?? Infinity) + window - now;
    return Math.max(full, this.#silentUntil - now);
  }

  #serve(): void {
    if (this.#isServing) return;
    this.#isServing = true;
    this.#cancelTimer?.();
    for (;;) {
      const line = this.#urgent.size > 0 ? this.#urgent : this.#waiting;
      const waiter = line.first;
      if (!waiter) break;
      const wait = this.#wait();
      if (wait > 0) {
        this.#cancelTimer = this.#time.after(wait, () => this.#serve());
        break;
      }
      line.delete(waiter);
      waiter(this.#createSlot());
    }
    this.#isServing = false;
  }

  #createSlot(): Slot {
    let isOpen = true;
    this.#reserved++;
    const close = (isSpent: boolean): void => {
      if (!isOpen) return;
      isOpen = false;
      this.#reserved--;
      if (isSpent) this.#spend();
      this.#serve();
    };
    return { spend: () => close(true), release: () => close(false) };
  }
}

export function isRateLimiter(value: unknown): value is RateLimiter {
  return hasRateLimiterTag(value);
}

export function limiterFor(limit: Partial<RateLimit>, clock: Clock | undefined): RateLimiter {
  const { actions = DEFAULT_RATE_LIMIT.actions, window = DEFAULT_RATE_LIMIT.window } = limit;
  return new RateLimiter({ actions, window }, createTime(clock));
}
