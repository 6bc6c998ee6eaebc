import type { SessionContext } from '../../../machines/session/context.js';
import type { Step } from './recording.js';

/** The colour of a state, which is the same wherever the page shows it. */
export type Tone = 'good' | 'busy' | 'shaky' | 'bad' | 'quiet';

const TONES: [Tone, RegExp][] = [
  ['good', /^(resolved|done|vouched)$/],
  ['shaky', /^(awaitingResend|inGrace|backingOff|stopping|paused)$/],
  ['bad', /^(rejected|timedOut|aborted|failed|violated|expired|revoked)$/],
  ['quiet', /^(none|expectingText)$/],
];

function leafOf(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1);
}

export function toneOf({ actor, state, tags, context }: Step): Tone {
  if (actor.chart !== 'session') return TONES.find(([, names]) => names.test(leafOf(state)))?.[0] ?? 'busy';
  const { error, attempt = 0 } = (context ?? {}) as Partial<SessionContext>;
  if (tags.includes('ready')) return 'good';
  if (tags.includes('down')) return error ? 'bad' : 'quiet';
  return tags.includes('recovering') || attempt > 0 ? 'shaky' : 'busy';
}

/** A state's name. Two groups of the session chart have the same members, so the rarer one is spelt out. */
export function stateName(path: string): string {
  return /restoring\.\w+$/.exec(path)?.[0] ?? leafOf(path);
}
