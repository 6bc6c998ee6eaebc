import type { AnyActorRef, AnyEventObject } from 'xstate';
import { soon } from '../base/soon.js';

/**
 * An actor's changes and notices, for listeners that outlast a restart. `@xstate/react` drops an actor's subscribers,
 * stops it and puts its last snapshot back. In strict mode, or when a hidden `Activity` is shown, it then starts it again.
 */
export interface Observed {
  /** False once the actor has ended, or React has stopped it and not started it again. */
  isRunning(): boolean;
  /** Also called when the actor stops running. Returns a function that unsubscribes. */
  onChange(listener: () => void): () => void;
  onNotice(listener: (notice: AnyEventObject) => void): () => void;
}

const known = new WeakMap<AnyActorRef, Observed>();

export function observe(actor: AnyActorRef): Observed {
  const observed = known.get(actor) ?? createObserved(actor);
  known.set(actor, observed);
  return observed;
}

function createObserved(actor: AnyActorRef): Observed {
  const changeListeners = new Set<() => void>();
  const noticeListeners = new Set<(notice: AnyEventObject) => void>();
  let subscriptions: { unsubscribe(): void }[] = [];
  let phase: 'running' | 'stopping' | 'stopped' = 'running';

  const changed = (): void => Array.from(changeListeners).forEach((listener) => listener());

  function subscribe(): void {
    for (const subscription of subscriptions) subscription.unsubscribe();
    subscriptions = [
      actor.subscribe({ next: changed, complete: changed, error: changed }),
      actor.on('*', (notice) => Array.from(noticeListeners).forEach((listener) => listener(notice))),
    ];
  }

  // No subscriber is left to hear of either step, so the two methods themselves have to tell.
  const methods = actor as unknown as Record<'start' | '_stop', () => unknown>;
  const { start, _stop: stop } = methods;
  methods.start = () => {
    if (phase !== 'running') subscribe();
    phase = 'running';
    return start.call(actor);
  };
  methods._stop = () => {
    phase = 'stopping';
    // Strict mode starts the actor again within the same task.
    soon(() => {
      if (phase === 'stopping') phase = 'stopped';
      changed();
    });
    return stop.call(actor);
  };
  subscribe();

  return {
    isRunning: () => phase !== 'stopped' && actor.getSnapshot().status === 'active',
    onChange: (listener) => (changeListeners.add(listener), () => void changeListeners.delete(listener)),
    onNotice: (listener) => (noticeListeners.add(listener), () => void noticeListeners.delete(listener)),
  };
}
