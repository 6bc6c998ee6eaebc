// The closes that both end a running session and turn away a new one.
import type { Closure } from './codec.js';

export const appPaused: Closure = { code: 4101, reason: 'application paused' };
export const appDeleted: Closure = { code: 4102, reason: 'application deleted' };
export const clientBlacklisted: Closure = { code: 4204, reason: 'external ID is blacklisted' };
