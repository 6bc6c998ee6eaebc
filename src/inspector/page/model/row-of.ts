import { eventLabel, isMadeUp } from '../../event-name.js';
import { eventOf } from './facts.js';
import { THREW, type Actor, type Step } from './recording.js';
import { durationText } from './time-text.js';
import { reasonOf, toneOf } from './tone.js';

/** What the timeline says of a step. */
export interface Row {
  /** `out` and `in` are packets. */
  readonly kind: 'out' | 'in' | 'change';
  readonly subject: string;
  readonly text: string;
  /** The full path of each state that it entered. */
  readonly state?: string;
  readonly detail?: string | undefined;
}

const FRAMES = new Map([
  ['header', 'chunk header'],
  ['header.empty', 'header without bytes'],
  ['bytes', 'chunk bytes'],
]);

/** States of the user chart that only repeat the rows of a request. */
const ROUTINE = /^(change\.(underWay|none)|question\.(open|none))$/;

export function subjectOf({ id, chart, subject, machine }: Actor): string {
  return subject ?? chart ?? (isMadeUp(id) ? machine.id : id);
}

/** Whether it is a session, or the licensing around one. */
export function isMain({ key, owner, chart }: Actor): boolean {
  return key === owner || chart === 'session';
}

/** What made a step happen. An eventless transition follows an event that was not its cause. */
export function causeOf({ moves, event }: Step): string {
  return eventLabel(moves[0]?.event ?? event.type);
}

function packetOf({ actor, event, from, at }: Step): Omit<Row, 'subject'> | undefined {
  const { name, error } = eventOf({ event });
  if (actor.chart === 'frames') {
    const text = FRAMES.get(event.type);
    return text === undefined ? undefined : { kind: 'in', text };
  }
  if (actor.chart === 'session' && event.type === 'server.panel') {
    return { kind: 'in', text: `panel event ${name}` };
  }
  if (actor.chart !== 'request') return undefined;
  if (event.type === 'send') return { kind: 'out', text: from === 'awaitingResend' ? 'sent again' : 'sent' };
  if (event.type !== 'reply.ok' && event.type !== 'reply.failed') return undefined;
  const outcome = event.type === 'reply.ok' ? 'OK' : (error?.statusName ?? error?.code ?? 'failed');
  return { kind: 'in', text: `${outcome} after ${durationText(at - actor.startedAt)}` };
}

/** Undefined for bookkeeping, which would bury the story. */
export function rowOf(step: Step): Row | undefined {
  const { actor, event, state, from } = step;
  const subject = subjectOf(actor);
  // An eventless transition follows an event that has had its row.
  const { error } = eventOf(step.moves[0]?.event === '' ? undefined : step);
  if (event.type === THREW) return { kind: 'change', subject, text: 'threw', detail: error?.message };
  // The answer to our own close frame comes as an error too, and is none.
  const isFailure = actor.chart === 'licensing' || (actor.chart && toneOf(step) !== 'quiet');
  const detail = error && isFailure ? reasonOf(step, error.message) : undefined;
  const packet = packetOf(step);
  if (packet && state !== 'violated') return { ...packet, subject, detail };
  const change = { kind: 'change', subject, detail } as const;
  const isMinor = !isMain(actor) && actor.chart !== undefined && actor.chart !== 'download';
  if (from === undefined) return isMinor ? undefined : { ...change, text: 'started', state };
  if (!step.isRunning)
    return isMain(actor) || actor.chart === undefined ? { ...change, text: 'stopped' } : undefined;
  if (actor.chart === 'user' && ROUTINE.test(step.latest)) return undefined;
  const text = causeOf(step);
  if (state !== from) return { ...change, text, state: step.entered.join(' & ') };
  // An application's own chart may keep all that it does in its context.
  return detail || event.type === 'socket.opened' || actor.chart === undefined
    ? { ...change, text }
    : undefined;
}
