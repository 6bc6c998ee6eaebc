export interface Backoff {
  readonly minDelay: number;
  readonly maxDelay: number;
}

/** Timers overflow beyond this, and XState does not clamp its delays. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * The wait after `attempt` failures. `chance`, from 0 to 1, picks within the upper half of a ceiling that doubles,
 * so clients spread out and yet no wait below the cap is shorter than the one before it.
 */
export function backoff({ minDelay, maxDelay }: Backoff, attempt: number, chance: number): number {
  const ceiling = Math.min(maxDelay, Math.max(1, minDelay) * 2 ** Math.min(attempt, 40));
  return Math.min(LONGEST_DELAY, Math.ceil((ceiling * (1 + chance)) / 2));
}
