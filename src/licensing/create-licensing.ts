/// <reference lib="esnext.disposable" preserve="true" />
import { createActor } from 'xstate';
import type { Fault } from '../../machines/fault.js';
import type { LicensingChartSnapshot } from '../../machines/licensing/selectors.js';
import { supersededFault } from '../../machines/licensing/setup.js';
import { Sealed } from '../../machines/sealed.js';
import { asyncDispose } from '../base/async-dispose.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { harmless } from '../base/harmless.js';
import { mustBe } from '../base/invalid-argument.js';
import { backgroundClock, createTime } from '../calls/clock.js';
import type { Session } from '../session/session.js';
import { createPublisher } from './publisher.js';
import type { LicensingHandle } from './contract.js';
import { wire } from './create-licensing-machine.js';
import type { LicensingOptions } from './options.js';
import { platform } from './platform.js';
import { runtimeOf, type LicensingActor } from './runtime.js';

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

/** Only a call that is awaited keeps the process alive. */
function awaited<Result>(work: () => Promise<Result>): Promise<Result> {
  return work().finally(platform.hold());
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
  const machine = wire(options);
  const { inspect, clock = backgroundClock } = options;
  const actor = createActor(machine, {
    id: 'licensing',
    clock,
    ...(inspect && { inspect: harmless(inspect) }),
  });
  const runtime = runtimeOf(actor.getSnapshot().context);
  const publisher = createPublisher(actor);
  const { getSnapshot } = publisher;
  let activations = 0;
  let closing: Promise<void> | undefined;

  const isOpen = (): boolean => !closing && actor.getSnapshot().status === 'active';

  function call<Result>(work: () => Promise<Result>): Promise<Result> {
    return awaited(async () => {
      if (!isOpen()) throw new BlazeauthError('invalid_state', 'This licensing is closed.');
      actor.start();
      return work();
    });
  }

  async function ask(isWanted = true): Promise<void> {
    if (isWanted && isOpen()) actor.send({ type: 'refresh' });
    await until(actor, isAnswered);
    await runtime.sync();
  }

  async function close(): Promise<void> {
    // There is a keeper from the start on.
    if (!runtime.keeper) return void actor.stop();
    await new Promise<void>((resolve) => {
      const cancelTimer = createTime().after(runtime.patience, resolve);
      void until(actor, isAnswered).then(() => resolve(cancelTimer()));
    });
    if (actor.getSnapshot().hasTag('online')) runtime.look?.(true);
    if (actor.getSnapshot().status === 'active') actor.send({ type: 'close' });
    await runtime.sync();
  }

  const licensing: Licensing = {
    ...publisher,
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
        const { signal, timeout } = options ?? {};
        if (typeof (options ?? {}) !== 'object' || (signal && !signal.addEventListener)) {
          throw mustBe('The last argument', '{ signal, timeout }', options);
        }
        if (signal?.aborted) throw signal.reason;
        const ref = `call ${++activations}`;
        const cancel = (): void => {
          if (actor.getSnapshot().context.ref === ref) actor.send({ type: 'activate.cancel' });
        };
        let outcome: Fault | null | undefined;
        const subscription = actor.on('licensing.activation', (notice) => {
          if (notice.ref === ref) outcome = notice.error;
        });
        signal?.addEventListener('abort', cancel);
        actor.send({ type: 'activate', proof: new Sealed(proof), ref, timeout });
        await until(actor, () => outcome !== undefined);
        subscription.unsubscribe();
        signal?.removeEventListener('abort', cancel);
        if (outcome !== null) {
          if (signal?.aborted) throw signal.reason;
          // The chart's own fault is plain data, and a stopped actor gives none.
          throw outcome instanceof Error ? outcome : new BlazeauthError('shutdown', supersededFault.message);
        }
        await runtime.sync();
        return getSnapshot();
      }),
    refresh: () =>
      call(async () => {
        // Another process may have activated. With a user, the check itself looks at the store.
        if (!actor.getSnapshot().context.record) await runtime.sync();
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
        if (!actor.getSnapshot().context.record) await runtime.sync();
        return (await runtime.dialer()).session(ask);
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
