import { selectLicensing } from '../../machines/licensing/selectors.js';
import type { LicensingSnapshot } from '../../machines/licensing/snapshot.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { soon } from '../base/soon.js';
import { runtimeOf, type LicensingActor } from './runtime.js';

type Listener<Payload> = (payload: Payload) => unknown;

export interface Publisher {
  getSnapshot(): LicensingSnapshot;
  subscribe(listener: Listener<LicensingSnapshot>): () => void;
  on(name: 'error', listener: Listener<Error>): () => void;
}

// Enough for all that can go wrong in one start.
const MAX_UNHEARD = 10;

/** Turns an actor's snapshots and notices into the facade's snapshot and events. */
export function createPublisher(actor: LicensingActor): Publisher {
  const runtime = runtimeOf(actor.getSnapshot().context);
  const subscribers = new Set<Listener<void>>();
  const errorListeners = new Set<Listener<Error>>();
  /** `openLicensing` reads the store before anyone can listen. */
  const unheard: Error[] = [];
  let snapshot: LicensingSnapshot;
  let isReading = false;

  function tell<Payload>(listener: Listener<Payload>, payload: Payload, failed: Listener<unknown>): void {
    try {
      Promise.resolve(listener(payload)).catch(failed);
    } catch (error) {
      failed(error);
    }
  }

  function report(error: unknown): void {
    if (errorListeners.size === 0 && unheard.length < MAX_UNHEARD) unheard.push(error as Error);
    for (const listener of Array.from(errorListeners)) tell(listener, error as Error, () => {});
  }

  function publish(): void {
    const next = selectLicensing(actor.getSnapshot());
    if (JSON.stringify(next) === JSON.stringify(snapshot)) return;
    snapshot = Object.freeze({ ...next, levels: Object.freeze([...next.levels]) });
    // React reads while it renders, and must not be told of a change then.
    if (isReading) soon(notify);
    else notify();
  }

  function notify(): void {
    for (const subscriber of subscribers) subscriber();
  }

  /** A device that has just woken may be past a deadline before any timer has told the chart so. */
  function getSnapshot(): LicensingSnapshot {
    isReading = true;
    runtime.look?.();
    isReading = false;
    return snapshot;
  }

  function checkListener(listener: unknown, name = 'error'): void {
    if (name !== 'error') throw invalidArgument("on() takes 'error'. For the status, use subscribe().");
    if (typeof listener !== 'function') throw mustBe('A listener', 'a function', listener);
  }

  publish();
  actor.subscribe({ next: publish, complete: publish, error: (error) => (publish(), report(error)) });
  actor.on('licensing.error', ({ error }) => report(error));

  return {
    getSnapshot,
    subscribe(listener) {
      checkListener(listener);
      let told: LicensingSnapshot | undefined;
      const subscriber = (): unknown => told !== snapshot && tell(listener, (told = snapshot), report);
      getSnapshot();
      subscribers.add(subscriber);
      subscriber();
      return () => void subscribers.delete(subscriber);
    },
    on(name, listener) {
      checkListener(listener, name);
      // A wrapper of its own, so that one function can be added twice and removed once.
      const entry: Listener<Error> = (error) => listener(error);
      errorListeners.add(entry);
      unheard.splice(0).forEach(report);
      return () => void errorListeners.delete(entry);
    },
  };
}
