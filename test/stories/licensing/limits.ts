// The limits that docs/licensing.md states, in milliseconds.

/** With this setting, the option is left out. */
export const DEFAULT_GRACE = 120_000;
/** The default limit on an attempt, and on a call of the store. */
export const TIMEOUT = 15_000;
/** Storage that works again is used by then: an attempt that hangs, and the longest wait after it. */
export const RECOVERY = TIMEOUT + 31_000;
/** Without `watch`, an instance follows the others within a minute. */
export const POLL = 61_000;
/** The longest time between two heartbeats of a client that was never blocked. */
export const HEARTBEAT = 61_000;
/** How many times slower a client's own traffic can be after rate-limit blocks. */
export const SLOWDOWN = 24;
/** How far a clock may be set back before that locks. */
export const CLOCK_TOLERANCE = 300_000;

/** `stayConnected: false` needs a `recheckAfter`, which needs an allowance. */
export const hangsUp = ({ stayConnected, offlineFor }) => !stayConnected && offlineFor > 0;

export function recheckAfterOf(setting) {
  return setting.rechecks === 'at each start' && !hangsUp(setting) ? 0 : setting.offlineFor / 2;
}

/** How long a user stays in after the last moment at which the server confirmed them. */
export function allowanceOf({ offlineFor, grace }) {
  return grace === DEFAULT_GRACE ? offlineFor || grace : Math.max(offlineFor, grace);
}
