import type { Timeline } from '../timeline.js';

export interface RateRule {
  readonly actions: number;
  readonly window: number;
  readonly block: number;
  readonly per: 'address' | 'session';
}

/** The wait that an endless block announces. It is short, so that clients return soon after the block is lifted. */
const ANNOUNCED_WAIT = 10_000;

/** Sliding windows, the stricter reading: a client that passes these passes fixed ones too. */
export class RateLimiter {
  readonly #budgets: readonly { rule: RateRule; spent: WeakMap<object, number[]> }[];
  readonly #time: Timeline;
  #blockedUntil = 0;

  constructor(rules: readonly RateRule[], time: Timeline) {
    this.#budgets = rules.map((rule) => ({ rule, spent: new WeakMap() }));
    this.#time = time;
  }

  /** The close reason while a block lasts. */
  get blockReason(): string | undefined {
    const left = this.#blockedUntil === Infinity ? ANNOUNCED_WAIT : this.#blockedUntil - this.#time.now();
    return left > 0 ? `rate limited, ${Math.ceil(left / 1000)} seconds left` : undefined;
  }

  /** Refuses every action until `unblock`. */
  block(): void {
    this.#blockedUntil = Infinity;
  }

  /** Ends any block, and forgets the actions that led to it. */
  unblock(): void {
    this.#blockedUntil = 0;
    for (const budget of this.#budgets) budget.spent = new WeakMap();
  }

  /** Counts one action. Returns the reason when it is refused. */
  spend(session: object): string | undefined {
    const blocked = this.blockReason;
    if (blocked) return blocked;
    const now = this.#time.now();
    const windows: number[][] = [];
    for (const { rule, spent } of this.#budgets) {
      // Every client comes from loopback, so the limiter itself stands for the address.
      const owner = rule.per === 'session' ? session : this;
      const times = spent.get(owner) ?? [];
      spent.set(owner, times);
      while ((times[0] ?? Infinity) <= now - rule.window) times.shift();
      if (times.length >= rule.actions) {
        this.#blockedUntil = now + rule.block;
        return 'rate limit hit';
      }
      windows.push(times);
    }
    for (const times of windows) times.push(now);
    return undefined;
  }
}
