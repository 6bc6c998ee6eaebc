import { closeDeadlineFault } from '../../../../machines/fault.js';
import { contextOf, type ContextFacts } from './facts.js';
import { THREW, type Step } from './recording.js';

/** The colour of a state, which is the same wherever the page shows it. */
export type Tone = 'good' | 'busy' | 'shaky' | 'bad' | 'quiet';

/** By a state's name, or else that of the nearest group around it. Any other state is busy. */
const TONES: [Tone, RegExp][] = [
  ['good', /^(resolved|done|vouched|online|live|leading)$/],
  [
    'shaky',
    /^(awaitingResend|inGrace|backingOff|stopping|offline|givenUp|unknown|reconnecting|rateLimited|overruled|unavailable)$/,
  ],
  ['bad', /^(rejected|timedOut|aborted|failed|violated|paused|expired|revoked|locked|halted)$/],
  ['busy', /^(judging|checking)$/],
  ['quiet', /^(none|idle|expectingText|signedOut|closed|in|out|known|unloaded|ready|watching|suspended)$/],
];

/** A session's error. To hang up at once, the client gives the server 1 ms, and to miss that is no fault. */
export function sessionErrorOf(step: Step | undefined): ContextFacts['error'] {
  const { error } = contextOf(step);
  if (!step || error?.message !== closeDeadlineFault.message) return error;
  const before = step.actor.steps.findLast(({ index, state }) => index < step.index && state !== step.state);
  return contextOf(before).timeout === 1 ? undefined : error;
}

/** `path` says which state is meant, where several are active at once. */
export function toneOf(step: Step, path = step.latest): Tone {
  const { actor, tags } = step;
  if (step.event.type === THREW) return 'bad';
  // The name of an application's own state says nothing sure.
  if (actor.chart === undefined) return step.isRunning ? 'busy' : 'quiet';
  if (actor.chart !== 'session') {
    const tones = path.split('.').flatMap((name) => TONES.find(([, names]) => names.test(name))?.[0] ?? []);
    return tones.at(-1) ?? 'busy';
  }
  const { attempt = 0 } = contextOf(step);
  if (tags.includes('ready')) return 'good';
  if (tags.includes('down')) return sessionErrorOf(step) ? 'bad' : 'quiet';
  return tags.includes('recovering') || attempt > 0 ? 'shaky' : 'busy';
}

/** A state's name, with its group's where groups have members of one name: in regions, and in `restoring`. */
export function stateName(step: Step, path = step.latest): string {
  const names = path.split('.');
  return names.slice(step.states.length > 1 || names.at(-2) === 'restoring' ? -2 : -1).join('.');
}

/** The state that says most of where an actor stands. A region that has come to rest gives way to the first. */
export function leadingState(step: Step): string {
  return toneOf(step) === 'quiet' ? (step.states[0] ?? '') : step.latest;
}

/** Where an actor stands, in a few words. */
export function standingText(step: Step): string {
  const state = stateName(step, leadingState(step));
  if (step.event.type === THREW) return state ? `threw in ${state}` : 'threw';
  return state || (step.isRunning ? 'running' : 'stopped');
}

/** The first sentence of an error's message. The remedy follows it. */
export function causeOnly(message: string): string {
  return message.replace(/\. .*/s, '.');
}

/** An error's message. While the session mends itself, the remedy that follows the cause would mislead. */
export function reasonOf(step: Step, message: string): string {
  return toneOf(step) === 'shaky' ? causeOnly(message) : message;
}
