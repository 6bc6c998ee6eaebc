import type { SavedActor } from '../recording/recording-file.js';
import type { RegisterMessage } from './feed-message.js';

/** The charts that decide whether a user is in. */
const OWNERS = ['licensing', 'session'];

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The inspector puts this before the ids of each application that connects to it. */
export function sourceOf(key: string): string {
  return /^\d+\//.exec(key)?.[0] ?? '';
}

/** Who an actor is. `chart` is given if it runs one of ours, and `find` gives the actors that are known. */
export function actorOf(
  { sessionId: key, id, parent, state, at }: RegisterMessage,
  chart: string | undefined,
  find: (key: string) => SavedActor | undefined,
): SavedActor {
  if (chart === undefined) return { key, id, parent, startedAt: at };
  const { event, context } = JSON.parse(state);
  // The actor of a request, a socket's frames or a download has no parent, and its input names the session.
  const session = textOf(event.input?.session) && sourceOf(key) + event.input.session;
  const above = session ?? parent;
  const inherited = above === undefined ? undefined : find(above)?.owner;
  const operation = textOf(event.input?.operation);
  // A call that is refused before it is queued gets no number.
  const number = typeof event.input?.id === 'number' ? `#${event.input.id} ` : '';
  return {
    key,
    id,
    parent: above,
    startedAt: at,
    chart,
    owner: inherited ?? (OWNERS.includes(chart) ? key : session),
    subject: session && (operation ? number + operation : textOf(event.input.name)),
    appName: textOf(context?.appName),
  };
}

/** The operation that a request's actor stands for. */
export function operationOf({ chart, subject }: SavedActor): string {
  return (chart === 'request' && subject?.split(' ').at(-1)) || '';
}
