import { selectLicensing } from '../../machines/licensing/selectors.js';
import { CHECKING, type FullLicensingSnapshot } from '../../machines/licensing/snapshot.js';
import { isTickDue } from '../../machines/licensing/standing.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { soon } from '../base/soon.js';
import { errorOf } from '../calls/error-of.js';
import { observe } from './observe.js';
import { runtimeOf, type LicensingActor } from './runtime.js';

type Listener<Payload> = (payload: Payload) => unknown;

export interface Publisher {
  getSnapshot(): FullLicensingSnapshot;
  subscribe(listener: Listener<FullLicensingSnapshot>): () => void;
  on(name: 'error', listener: Listener<Error>): () => void;
}

// Enough for all that can go wrong in one start.
const MAX_UNHEARD = 10;

/** Turns an actor's snapshots and notices into the facade's snapshot and events. */
export function createPublisher(actor: LicensingActor): Publisher {
  const { time } = runtimeOf(actor.getSnapshot().context);
  const { isRunning, onChange, onNotice } = observe(actor);
  const subscribers = new Set<Listener<void>>();
  const errorListeners = new Set<Listener<Error>>();
  /** `openLicensing` reads the store before anyone can listen. */
  const unheard: Error[] = [];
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

  function notify(): void {
    // React reads while it renders, and must not be told of a change then.
    if (isReading) return soon(notify);
    for (const subscriber of Array.from(subscribers)) if (subscribers.has(subscriber)) subscriber();
  }

  const current = (): FullLicensingSnapshot =>
    isRunning() ? selectLicensing(actor.getSnapshot()) : CHECKING;

  /** A device that has just woken may be past a deadline before any timer has told the chart so. */
  function getSnapshot(): FullLicensingSnapshot {
    const { context, children } = actor.getSnapshot();
    if (isRunning() && context.schedule && isTickDue(context.schedule, time.now())) {
      isReading = true;
      children['ticker']?.send({ type: 'checkDeadlines' } as never);
      isReading = false;
    }
    return current();
  }

  function checkListener(listener: unknown, name = 'error'): void {
    if (name !== 'error') throw invalidArgument("on() takes 'error'. For the status, use subscribe().");
    if (typeof listener !== 'function') throw mustBe('A listener', 'a function', listener);
  }

  const stopHearing = onChange(() => {
    notify();
    const { status, error } = actor.getSnapshot();
    if (status !== 'error') return;
    stopHearing();
    report(error);
  });
  onNotice((notice) => notice.type === 'licensing.error' && report(errorOf(notice['error'])));

  return {
    getSnapshot,
    subscribe(listener) {
      checkListener(listener);
      let told: FullLicensingSnapshot | undefined;
      const subscriber = (): void => {
        const snapshot = current();
        if (told !== snapshot) tell(listener, (told = snapshot), report);
      };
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
