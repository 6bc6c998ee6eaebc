import { shutdownFault } from '../../machines/fault.js';
import type { ResumeEvent } from '../../machines/session/events.js';
import { selectState, type SessionSnapshot } from '../../machines/session/selectors.js';
import { errorOf } from '../calls/error-of.js';
import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import type { SessionActor } from '../calls/session-services.js';
import type { Announcer } from './announcer.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import type { Connection } from '../protocol/balancer.js';

/** A caller's timeout as the chart takes it: JSON has no `Infinity`, so "for ever" is 0. */
function timeoutField(options: CallOptions | undefined): { timeout?: number } {
  const timeout = timeoutOf(options, -1);
  return timeout < 0 ? {} : { timeout: timeout === Infinity ? 0 : timeout };
}

/** A promise whose work starts in its turn, and that rejects with whatever the work throws. */
function inTurn<Result>(
  announcer: Announcer,
  work: (resolve: (result: Result) => void, reject: (error: unknown) => void) => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    announcer.inTurn(() => {
      try {
        work(resolve, reject);
      } catch (error) {
        reject(error);
      }
    });
  });
}

/**
 * An event waits in the actor's mailbox when it is sent from one of the actor's own subscribers, or by a React
 * effect that runs before its provider has started the actor. Later commands must not act on the stale snapshot.
 */
function whenTaken(
  actor: SessionActor,
  announcer: Announcer,
  before: SessionSnapshot,
  next: () => void,
): void {
  if (actor.getSnapshot() === before) announcer.postpone(next);
  else next();
}

/**
 * Sends `connect` or `resume`, and settles when the chart is ready for calls or has closed. `onReady` runs in
 * that very step, before anything else can happen to the session.
 */
export function start(
  actor: SessionActor,
  announcer: Announcer,
  makeEvent: () => { type: 'connect' } | ResumeEvent,
  options: CallOptions | undefined,
  onReady?: () => void,
): Promise<Connection> {
  return inTurn(announcer, (resolve, reject) => {
    const event = { ...makeEvent(), ...timeoutField(options) };
    const signal = options?.signal;
    if (signal?.aborted) return reject(signal.reason);
    const before = actor.getSnapshot();
    if (before.status !== 'active' || !before.can(event)) {
      const cause =
        before.status === 'active' ? `is ${selectState(before)}. Shut it down first` : 'actor was stopped';
      throw new BlazeauthError('invalid_state', `${event.type} cannot run: the session ${cause}.`);
    }
    actor.send(event);

    const check = (): void => {
      const snapshot = actor.getSnapshot();
      const { node, error, lifecycles } = snapshot.context;
      if (snapshot.status === 'active' && lifecycles === before.context.lifecycles) return;
      if (snapshot.status !== 'active' || snapshot.hasTag('down')) reject(errorOf(error ?? shutdownFault));
      else if (node && snapshot.hasTag('ready')) {
        onReady?.();
        resolve({ endpoint: node.endpoint, location: node.location });
      } else return;

      stopListening();
      stopWatching();
    };
    const stopListening = announcer.on('state', check);
    const abort = (): void => {
      reject(signal?.reason);
      announcer.inTurn(() => actor.send({ type: 'shutdown' }));
    };
    const stopWatching = onAbort(signal, abort);
    // A listener has heard the first change of state by now, and may have aborted.
    if (signal?.aborted) abort();
    whenTaken(actor, announcer, before, check);
  });
}

/** Sends `shutdown`, and settles when the chart has closed. An abort ends the wait, not the shutdown. */
export function stop(
  actor: SessionActor,
  announcer: Announcer,
  options: CallOptions | undefined,
): Promise<void> {
  const stopped = inTurn<void>(announcer, (resolve, reject) => {
    const before = actor.getSnapshot();
    const isRepeat = selectState(before) === 'shuttingDown';
    let timeout: { timeout?: number } = {};
    let signal: AbortSignal | undefined;
    try {
      timeout = timeoutField(options);
      signal = options?.signal;
    } catch (error) {
      // Even bad options must not leave the session open.
      reject(error);
    }
    if (before.status === 'active') actor.send({ type: 'shutdown', ...timeout });

    const awaitClose = (): void => {
      if (selectState(actor.getSnapshot()) !== 'shuttingDown') return resolve();
      if (signal?.aborted) return reject(signal.reason);
      const stopWatching = onAbort(signal, () => reject(signal?.reason));
      const stopListening = announcer.on('shutdown', ({ error }) => {
        stopListening();
        stopWatching();
        if (error && !isRepeat) reject(error);
        else resolve();
      });
    };
    whenTaken(actor, announcer, before, awaitClose);
  });
  // Clean-up code often does not wait for this, and the session ends closed either way.
  stopped.catch(() => {});
  return stopped;
}
