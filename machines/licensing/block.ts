// The server blocks a whole address, and no client knows its neighbours. So each slows down after a block, as TCP
// does after a loss.

/** The server's latest rate-limit block. It is stored, so it holds across restarts. */
export interface Block {
  /** When it was first reported, in milliseconds since 1970. */
  readonly at: number;
  /** How long it lasts from then. */
  readonly duration: number;
  /** How many times slower than usual the client's own traffic was at that moment. */
  readonly slowdown: number;
}

// The published block lasts five minutes, though its first report may name no time.
const USUAL_DURATION = 300_000;
/** One block makes room for the heartbeats of about 250 clients behind one address. */
export const SLOWDOWN_STEP = 4;
// Enough for 300 clients to return after a block without causing the next. More would only keep them waiting.
const MAX_SLOWDOWN = 24;
// Long enough that an office is not blocked again during the same morning.
const HALF_LIFE = 3 * 3_600_000;

/** How many times slower than usual the client's own traffic is now. */
export function slowdownAt(block: Block | null, now: number): number {
  return block ? Math.max(1, block.slowdown / 2 ** (Math.abs(now - block.at) / HALF_LIFE)) : 1;
}

/** How long nothing may be sent. A block that seems to lie far ahead only shows that the clock was set back. */
export function timeBlocked(block: Block | null, now: number): number {
  if (!block || now < block.at - block.duration) return 0;
  return Math.max(0, block.at + block.duration - Math.max(now, block.at));
}

/** The block after the server has asked for `wait`. A second report of one block slows nobody down twice. */
export function blockAfter(previous: Block | null, wait: number, now: number): Block {
  const age = previous ? now - previous.at : Infinity;
  if (previous && age >= 0 && age < Math.max(previous.duration, USUAL_DURATION)) {
    return { ...previous, duration: Math.max(previous.duration, age + wait) };
  }
  return {
    at: now,
    duration: wait,
    slowdown: Math.min(MAX_SLOWDOWN, slowdownAt(previous, now) * SLOWDOWN_STEP),
  };
}
