/// <reference lib="esnext.disposable" preserve="true" />
import type { AnyActorRef } from 'xstate';
import type { Fault } from '../../machines/fault.js';
import type { ActivationKind, LicensingCommand } from '../../machines/licensing/events.js';
import { asyncDispose } from '../base/async-dispose.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { holding } from '../base/holding.js';
import { mustBe } from '../base/invalid-argument.js';
import { onAbort } from '../base/on-abort.js';
import { randomId } from '../base/random-id.js';
import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import { createTime } from '../calls/clock.js';
import { errorOf } from '../calls/error-of.js';
import type { Session } from '../session/session.js';
import { sealedEvent } from './activate-event.js';
import type { FullLicensingHandle, FullLicensingSnapshot } from './contract.js';
import { readsOf } from './copies/reads-of.js';
import { observe } from './observe.js';
import { createPublisher } from './publisher.js';
import { runtimeOf, type LicensingActor, type LicensingRuntime } from './runtime.js';
import { isAnswered, waitForStore, waitUntil, waitWhileBusy } from './wait-until.js';

/** A license that is activated once and then remembered. Make one with `openLicensing` or `createLicensing`. */
export interface Licensing extends FullLicensingHandle, AsyncDisposable {
  /** The XState actor, which holds all of the state. */
  readonly actor: LicensingActor;
  /** Reads the store and begins to check. Safe to repeat; the methods that return promises call it themselves. */
  start(): Licensing;
  /** The authorized session. It connects if need be, and rejects unless the server confirms the user. */
  session(): Promise<Session>;
  /** A fault that belongs to no call. Those from before the first listener are kept for it. */
  on(event: 'error', listener: (error: Error) => unknown): () => void;
  /** Gives a check or a read that is under way 2 s, saves the record and ends everything. It never rejects. */
  close(): Promise<void>;
}

const facades = new WeakMap<LicensingRuntime, Licensing>();

/** The promise API over an actor that you made from `createLicensingMachine`. One actor has one facade. */
export function licensingOf(actor: LicensingActor): Licensing {
  const context = actor?.getSnapshot?.()?.context;
  const runtime = context?.runtime?.reveal && context.appName ? runtimeOf(context) : undefined;
  if (!runtime) throw mustBe('The argument', 'an actor that runs createLicensingMachine()', actor);
  const facade = facades.get(runtime) ?? createFacade(actor, runtime);
  facades.set(runtime, facade);
  return facade;
}

function createFacade(actor: LicensingActor, { platform, exitDelay }: LicensingRuntime): Licensing {
  const publisher = createPublisher(actor);
  const { getSnapshot } = publisher;
  const reads = readsOf(actor, { ...publisher, borrowSession: () => openSession(false) });
  const isRoot = !(actor as AnyActorRef)._parent;
  let closing: Promise<void> | undefined;

  const { isRunning, onNotice } = observe(actor);
  // A component's effect runs before the one in which its provider starts the actor again, so its call is accepted.
  const hasEnded = (): boolean => actor.getSnapshot().status !== 'active';
  const send = (command: LicensingCommand): void => void (hasEnded() || actor.send(command));

  function start(): Licensing {
    // A child is started by its parent.
    if (isRoot && !closing && isRunning()) actor.start();
    return licensing;
  }

  /** Only a call that is awaited keeps the process alive. */
  async function call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (closing || hasEnded())
      throw new BlazeauthError('invalid_state', 'This licensing is closed. Create a new one.');
    start();
    return holding(platform.hold, work());
  }

  async function snapshotOnceStored(): Promise<FullLicensingSnapshot> {
    await waitForStore(actor);
    return getSnapshot();
  }

  /** Waits for work that is worth a moment, but must hold up nothing for long. */
  function waitBriefly(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const cancelTimer = createTime().after(exitDelay, resolve);
      void work.then(() => resolve(cancelTimer()));
    });
  }

  const erased = (): Promise<void> => waitWhileBusy(actor.getSnapshot().children['erasure']);

  /** Another process may have activated. With a user, each check reads the store by itself. */
  async function findUser(): Promise<void> {
    if (actor.getSnapshot().context.record) return;
    send({ type: 'store.wanted' });
    await waitForStore(actor);
  }

  async function activate(
    kind: ActivationKind,
    proof: unknown,
    options?: CallOptions,
  ): Promise<FullLicensingSnapshot> {
    timeoutOf(options, 0);
    const { signal, timeout } = options ?? {};
    if (kind === 'redeem' && !actor.getSnapshot().context.record) await findUser();
    if (signal?.aborted) throw signal.reason;
    const ref = `call ${randomId()}`;
    let outcome: Fault | null | undefined;
    const stopHearing = onNotice((notice) => {
      if (notice['ref'] === ref) outcome = notice['error'];
    });
    send(sealedEvent(kind, proof, { ref, timeout }) as LicensingCommand);
    // Inside a listener the event is still in the mailbox, and the cancellation must go in behind it.
    const stopWatching = onAbort(
      signal,
      () => outcome === undefined && send({ type: 'activate.cancel', ref }),
    );
    if (signal?.aborted) send({ type: 'activate.cancel', ref });
    await waitUntil(actor, () => outcome !== undefined);
    stopHearing();
    stopWatching();
    if (outcome === null) return snapshotOnceStored();
    if (signal?.aborted) throw signal.reason;
    // A block or a verdict that the failure showed must be stored before a script exits.
    if (outcome?.status !== undefined || outcome?.code === 'rate_limited') await waitForStore(actor);
    throw outcome ? errorOf(outcome) : new BlazeauthError('shutdown', 'The licensing actor was stopped.');
  }

  /** Unless `isKept`, a connection that was opened for this session may close again once it is idle. */
  async function openSession(isKept: boolean): Promise<Session> {
    await findUser();
    send({ type: 'session.wanted', isKept });
    await waitUntil(actor, isAnswered);
    await waitForStore(actor);
    const snapshot = actor.getSnapshot();
    const { engine, link, error } = snapshot.context;
    const child = isRunning() && snapshot.hasTag('online') && link && snapshot.children[link];
    if (child && engine) return engine.reveal().sessionOf(child as AnyActorRef) as Session;
    const { status, reason } = getSnapshot();
    throw error
      ? errorOf(error)
      : new BlazeauthError('invalid_state', `There is no session while ${reason ?? status}.`);
  }

  async function close(): Promise<void> {
    const before = actor.getSnapshot();
    const hasStarted = before.context.store || !before.matches({ license: 'loading' });
    if (isRoot && !hasStarted) return void actor.stop();
    send({ type: 'activate.cancel' });
    await waitBriefly(
      waitUntil(actor, isAnswered).then(() => Promise.all([erased(), ...reads.actors().map(waitWhileBusy)])),
    );
    const last = actor.getSnapshot();
    if (isRunning() && last.hasTag('online'))
      last.children['ticker']?.send({ type: 'checkDeadlines', isForced: true } as never);
    await waitForStore(actor);
    send({ type: 'close' });
  }

  const licensing: Licensing = {
    ...publisher,
    actor,
    get status() {
      return getSnapshot().status;
    },
    hasLevel: (level) => getSnapshot().levels.includes(level),
    start,
    activate: (proof, options) => call(() => activate('activate', proof, options)),
    signUp: (account, options) => call(() => activate('signUp', account, options)),
    redeem: (key, options) => call(() => activate('redeem', key, options)),
    refresh: () =>
      call(async () => {
        if (!actor.getSnapshot().context.record) await findUser();
        send({ type: 'refresh' });
        await waitUntil(actor, isAnswered);
        return snapshotOnceStored();
      }),
    signOut: () =>
      call(async () => {
        send({ type: 'signOut' });
        await waitForStore(actor);
        await waitBriefly(erased());
        return getSnapshot();
      }),
    getVariable: (name, options) => call(() => reads.read('variable', name, options)),
    getFile: (name, options) => call(() => reads.read('file', name, options)),
    session: () => call(() => openSession(true)),
    close: () => (closing ??= holding(platform.hold, close())),
    [asyncDispose]: () => licensing.close(),
  };
  return licensing;
}
