import {
  type AnyActor,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type InspectionEvent,
} from 'xstate';
import { plain } from '../plain.js';
import { contextToShow } from './context-to-show.js';
import type { FeedMessage, Move } from './feed-message.js';
import { legacyConfig } from './legacy-config.js';

const INIT = 'xstate.init';
// Within what the inspector accepts.
const MAX_ERROR_LENGTH = 1000;

/** Every request has an actor of its own, and they all share one text. */
const machineTexts = new WeakMap<AnyStateMachine, string>();

function machineText(machine: AnyStateMachine): string {
  let text = machineTexts.get(machine);
  if (!text) machineTexts.set(machine, (text = JSON.stringify(legacyConfig(machine.root))));
  return text;
}

/** XState 4 wraps each event as SCXML does. */
function legacyEvent(event: AnyEventObject, origin?: string): { data: unknown } {
  const wrapper = { name: event.type, $$type: 'scxml', type: 'external', origin };
  return { ...wrapper, data: plain(event) ?? { type: event.type } };
}

function stateText(snapshot: AnyMachineSnapshot, event: AnyEventObject): string {
  // A chart that threw while it was being made has a status and nothing else.
  const { value = {}, tags = [], status } = snapshot;
  const _event = legacyEvent(event);
  return JSON.stringify({
    value,
    context: plain(contextToShow(snapshot)),
    event: _event.data,
    _event,
    tags: [...tags],
    done: status === 'done',
    actions: [],
    children: {},
  });
}

function machineOf({ logic }: AnyActor): AnyStateMachine | undefined {
  return 'root' in logic ? (logic as AnyStateMachine) : undefined;
}

function messageOf(thrown: unknown): string {
  const { message = thrown } = (plain(thrown) ?? {}) as { message?: unknown };
  return typeof message === 'string' ? message.slice(0, MAX_ERROR_LENGTH) : '';
}

/** Undefined for an actor that is no chart, and for one still being made, where development builds throw. */
function chartSnapshotOf(actor: AnyActor): AnyMachineSnapshot | undefined {
  try {
    return machineOf(actor) && actor.getSnapshot();
  } catch {
    return undefined;
  }
}

/** The nearest chart above an actor. Actors of other kinds may stand between, and the feed never names them. */
function parentOf({ _parent: parent }: AnyActor): string | undefined {
  if (!parent) return undefined;
  return machineOf(parent as AnyActor) ? parent.sessionId : parentOf(parent as AnyActor);
}

function moveOf({ eventType, source, target }: AnyTransitionDefinition): Move {
  return { event: eventType, source: source.path.join('.'), target: target?.[0]?.path.join('.') };
}

/** An XState 5 inspector that retells what every chart does in the `@xstate/inspect` protocol. */
export function createTranslator(publish: (message: FeedMessage) => void): (event: InspectionEvent) => void {
  const running = new WeakSet<AnyActor>();

  function register(actor: AnyActor, snapshot: AnyMachineSnapshot, event: AnyEventObject): void {
    const machine = machineOf(actor) as AnyStateMachine;
    running.add(actor);
    publish({
      type: 'service.register',
      sessionId: actor.sessionId,
      at: Date.now(),
      // An actor that was given no id has its session id for one.
      id: actor.id === actor.sessionId ? machine.id : actor.id,
      parent: parentOf(actor),
      machine: machineText(machine),
      state: stateText(snapshot, event),
    });
  }

  function reportStop(actor: AnyActor): void {
    if (!running.has(actor)) return;
    const { status, error } = actor.getSnapshot();
    if (status === 'active') return;
    running.delete(actor);
    const thrown = status === 'error' && { error: messageOf(error) };
    publish({ type: 'service.stop', sessionId: actor.sessionId, at: Date.now(), ...thrown });
  }

  return (seen) => {
    if (!('event' in seen)) return;
    // A parent hears of its child's error at once, and the cause should come first.
    if (seen.type === '@xstate.event' && seen.event.type.startsWith('xstate.error.') && seen.sourceRef)
      reportStop(seen.sourceRef as AnyActor);
    const actor = seen.actorRef as AnyActor;
    if (!running.has(actor)) {
      const current = chartSnapshotOf(actor);
      // A chart may end, or throw, as it starts.
      const isStarting = seen.type === '@xstate.event' && seen.event.type === INIT;
      if (!current || (current.status !== 'active' && !isStarting)) return;
      // An inspector that was attached late has missed the real start.
      register(actor, current, seen.event.type === INIT ? seen.event : { type: INIT });
    }
    const stamp = { sessionId: actor.sessionId, at: Date.now() };
    if (seen.type === '@xstate.event') {
      const event = JSON.stringify(legacyEvent(seen.event, seen.sourceRef?.sessionId));
      publish({ type: 'service.event', ...stamp, event });
      // XState tells no inspector that an actor threw, and to subscribe would change how it reports the error.
      queueMicrotask(() => reportStop(actor));
    } else if (seen.type === '@xstate.microstep' && seen._transitions.length > 0) {
      // A snapshot is reported after the effects of its transition, so only microsteps put cause first.
      const state = stateText(seen.snapshot as AnyMachineSnapshot, seen.event);
      publish({ type: 'service.state', ...stamp, state, moves: seen._transitions.map(moveOf) });
    } else if (seen.type === '@xstate.snapshot') reportStop(actor);
  };
}
