import { eventName } from '../event-name.js';
import { reasonOf } from './reason-of.js';
import type { Actor, Step } from './recording.js';
import { durationText } from './time-text.js';
import { stateName } from './tone.js';

/** What the timeline says of a step. */
export interface Row {
  /** `out` and `in` are packets. */
  readonly kind: 'out' | 'in' | 'change';
  readonly subject: string;
  readonly text: string;
  /** The state that it led to, when that is news. */
  readonly state?: string;
  readonly detail?: string | undefined;
}

const FRAMES: Readonly<Record<string, string>> = {
  header: 'chunk header',
  'header.empty': 'header without bytes',
  bytes: 'chunk bytes',
};

export function subjectOf({ id, chart, input }: Actor): string {
  if (chart === 'request') return `#${input.id} ${input.operation}`;
  return chart === 'download' ? (input.name ?? id) : (chart ?? id);
}

/** What made a step happen. An eventless transition follows an event that was not its cause. */
export function causeOf({ moves, event }: Step): string {
  return eventName(moves[0]?.event ?? event.type);
}

function packetOf({ actor, event, from, at }: Step): Omit<Row, 'subject'> | undefined {
  if (actor.chart === 'frames') {
    const text = FRAMES[event.type];
    return text === undefined ? undefined : { kind: 'in', text };
  }
  if (actor.chart === 'session' && event.type === 'server.panel') {
    return { kind: 'in', text: `panel event ${event.name}` };
  }
  if (actor.chart !== 'request') return undefined;
  if (event.type === 'send') return { kind: 'out', text: from === 'awaitingResend' ? 'sent again' : 'sent' };
  if (!event.type.startsWith('reply.')) return undefined;
  const outcome =
    event.type === 'reply.ok' ? 'OK' : (event.error?.statusName ?? event.error?.code ?? 'failed');
  return { kind: 'in', text: `${outcome} after ${durationText(at - actor.startedAt)}` };
}

/** Undefined for bookkeeping, which would bury the story. */
export function rowOf(step: Step): Row | undefined {
  const { actor, event, state, from } = step;
  const subject = subjectOf(actor);
  const detail = actor.chart && event.error && reasonOf(step, event.error.message);
  const packet = packetOf(step);
  if (packet && state !== 'violated') return { ...packet, subject, detail };
  const change = { kind: 'change', subject, detail } as const;
  const isMinor = actor.chart === 'request' || actor.chart === 'frames' || actor.chart === 'entitlement';
  if (from === undefined)
    return isMinor ? undefined : { ...change, text: 'started', state: stateName(state) };
  if (!step.isRunning) return actor.chart === 'session' ? { ...change, text: 'stopped' } : undefined;
  const text = causeOf(step);
  if (state !== from) return { ...change, text, state: stateName(state) };
  return detail || event.type === 'socket.opened' ? { ...change, text } : undefined;
}
