/// <reference lib="esnext.disposable" preserve="true" />
import { createActor, type InspectionEvent } from 'xstate';
import type { Fault } from '../../machines/fault.js';
import type { LicensingChartSnapshot } from '../../machines/licensing/selectors.js';
import { Sealed } from '../../machines/sealed.js';
import { asyncDispose } from '../base/async-dispose.js';
import { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';
import { holding } from '../base/holding.js';
import { onAbort } from '../base/on-abort.js';
import { timeoutOf } from '../calls/call-options.js';
import { backgroundClock, createTime } from '../calls/clock.js';
import type { Session } from '../session/session.js';
import { createAnnouncer } from './announcer.js';
import type { LicensingHandle } from './contract.js';
import { createLicensingMachine } from './create-licensing-machine.js';
import type { LicensingOptions } from './options.js';
import { platform } from './platform.js';
import { CHECK_PATIENCE, runtimeOf, type LicensingActor } from './runtime.js';

/** A license that is activated once and then remembered. Make one with `openLicensing` or `createLicensing`. */
export interface Licensing extends LicensingHandle, AsyncDisposable {
  /** The root XState actor, which holds all of the state. */
  readonly actor: LicensingActor;
  /** Reads the store and begins to check. Safe to repeat; the methods that return promises call it themselves. */
  start(): Licensing;
  /** The authorized session, for variables and downloads. It dials if need be, and rejects unless the server vouches. */
  session(): Promise<Session>;
  /** A fault that belongs to no call. Those from before the first listener are kept for it. */
  on(event: 'error', listener: (error: Error) => unknown): () => void;
  /** Gives a check that is under way 2 s, saves the record and ends everything. It never rejects. */
  close(): Promise<void>;
}

function errorOf(fault: Fault): Error {
  return fault instanceof Error ? fault : new BlazeauthError(fault.code as ErrorCode, fault.message);
}

/** Only a call that is awaited keeps the process alive. */
function awaited<Result>(work: () => Promise<Result>): Promise<Result> {
  return holding(platform.hold, work());
}

/** Resolves when the chart has stopped or `isOver` holds, and never within one of its steps. */
async function until(
  actor: LicensingActor,
  isOver: (snapshot: LicensingChartSnapshot) => boolean,
): Promise<void> {
  // An event that a listener has sent waits for the end of the step that called the listener.
  await Promise.resolve();
  const isDone = (snapshot = actor.getSnapshot()): boolean =>
    snapshot.status !== 'active' || isOver(snapshot);
  if (isDone()) return;
  return new Promise((resolve) => {
    const done = (): void => resolve(subscription.unsubscribe());
    const subscription = actor.subscribe({
      next: (next) => isDone(next) && done(),
      error: done,
      complete: done,
    });
  });
}

const isAnswered = (snapshot: LicensingChartSnapshot): boolean => !snapshot.hasTag('asking');

/** Does no I/O until `start()`, so it is safe in a module that a server renders. It throws for bad options. */
export function createLicensing(options: LicensingOptions): Licensing {
  const machine = createLicensingMachine(options);
  const { inspect, clock = backgroundClock } = options;
  const watch = (event: InspectionEvent): void => {
    try {
      if (typeof inspect === 'function') inspect(event);
      else inspect?.next?.(event);
    } catch {
      // XState runs an inspector in mid-step, where a throw would wreck what it only meant to watch.
    }
  };
  const actor = createActor(machine, { id: 'licensing', clock, ...(inspect && { inspect: watch }) });
  const runtime = runtimeOf(actor.getSnapshot().context);
  const announcer = createAnnouncer(actor);
  const { getSnapshot } = announcer;
  let activations = 0;
  let closing: Promise<void> | undefined;

  const isOpen = (): boolean => !closing && actor.getSnapshot().status === 'active';

  function call<Result>(work: () => Promise<Result>): Promise<Result> {
    return awaited(async () => {
      if (!isOpen()) throw new BlazeauthError('invalid_state', 'This licensing is closed. Create a new one.');
      actor.start();
      return work();
    });
  }

  async function ask(): Promise<void> {
    if (isOpen()) actor.send({ type: 'refresh' });
    await until(actor, isAnswered);
    await runtime.sync();
  }

  async function close(): Promise<void> {
    // The calendar runs from the first record on, and the keeper from the start.
    if (!runtime.keeper) return void actor.stop();
    await new Promise<void>((resolve) => {
      const cancelTimer = createTime().after(CHECK_PATIENCE, resolve);
      void until(actor, isAnswered).then(() => resolve(cancelTimer()));
    });
    if (actor.getSnapshot().hasTag('online')) runtime.look?.(true);
    if (actor.getSnapshot().status === 'active') actor.send({ type: 'close' });
    await runtime.sync();
  }

  const licensing: Licensing = {
    ...announcer,
    actor,
    get status() {
      return getSnapshot().status;
    },
    hasLevel: (level) => getSnapshot().levels.includes(level),
    start() {
      if (isOpen()) actor.start();
      return licensing;
    },
    activate: (proof, options) =>
      call(async () => {
        const timeout = timeoutOf(options, -1);
        const signal = options?.signal;
        if (signal?.aborted) throw signal.reason;
        const ref = `call ${++activations}`;
        const stopWatching = onAbort(signal, () => {
          if (actor.getSnapshot().context.ref === ref) actor.send({ type: 'activate.cancel' });
        });
        let outcome: Fault | null | undefined;
        const subscription = actor.on('licensing.activation', (notice) => {
          if (notice.ref === ref) outcome = notice.error;
        });
        // JSON has no Infinity, so "for ever" is 0.
        const limit = timeout < 0 ? {} : { timeout: timeout === Infinity ? 0 : timeout };
        actor.send({ type: 'activate', proof: new Sealed(proof), ref, ...limit });
        await until(actor, () => outcome !== undefined);
        subscription.unsubscribe();
        stopWatching();
        if (outcome === undefined) throw new BlazeauthError('shutdown', 'The licensing actor was stopped.');
        if (outcome) throw signal?.aborted ? signal.reason : errorOf(outcome);
        await runtime.sync();
        return getSnapshot();
      }),
    refresh: () =>
      call(async () => {
        // Another process may have activated or signed out.
        if (isAnswered(actor.getSnapshot()) || actor.getSnapshot().matches({ license: 'loading' })) {
          await runtime.sync();
        }
        await ask();
        return getSnapshot();
      }),
    signOut: () =>
      call(async () => {
        actor.send({ type: 'signOut' });
        await Promise.resolve();
        await runtime.sync();
        return getSnapshot();
      }),
    session: () =>
      call(async () => {
        await until(actor, (snapshot) => !snapshot.matches({ license: 'loading' }));
        const { isOnline } = getSnapshot();
        if (isOnline || actor.getSnapshot().matches({ license: { known: { locked: 'halted' } } })) {
          await until(actor, isAnswered);
        } else await ask();
        const link = actor.getSnapshot().hasTag('online') && (await runtime.link?.().catch(() => {}));
        if (link) return link.session;
        const { error } = actor.getSnapshot().context;
        const { status, reason } = getSnapshot();
        throw error ?? new BlazeauthError('invalid_state', `There is no session while ${reason ?? status}.`);
      }),
    close: () => (closing ??= awaited(close)),
    [asyncDispose]: () => licensing.close(),
  };
  return licensing;
}

/**
 * Starts licensing, and resolves at the first status other than `checking`. It rejects only for bad options.
 *
 * ```ts
 * const licensing = await openLicensing({ appName: 'my-app', apiKey, offlineFor: 3 * 86_400_000 });
 * if (licensing.status === 'signedOut') await licensing.activate(await askForKey());
 * if (licensing.hasLevel('pro')) unlock();
 * ```
 */
export function openLicensing(options: LicensingOptions): Promise<Licensing> {
  return awaited(async () => {
    const licensing = createLicensing(options).start();
    const { actor } = licensing;
    await until(
      actor,
      (snapshot) => snapshot.hasTag('active') || snapshot.hasTag('locked') || isAnswered(snapshot),
    );
    return licensing;
  });
}
