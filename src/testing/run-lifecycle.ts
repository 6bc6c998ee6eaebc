import type { InspectionEvent } from 'xstate';
import type { EntitlementStatus } from '../../machines/entitlement/terms.js';
import { selectEntitlement, selectState, type SessionState } from '../../machines/session/selectors.js';
import type { SessionActor } from '../calls/session-services.js';
import { sessionOf } from '../session/create-session.js';
import { startEmulator, type Emulator } from '../emulator/index.js';
import { GRACE, LICENSE, LICENSE_TIME, lifecycleSteps, type LifecycleStep } from './lifecycle-steps.js';
import { runningActor, failure, settingsOf, type PathSubject } from './path-run.js';
import type { Waits } from './patience.js';
import { TestClock } from './test-clock.js';

/** Where the session stands after a step. */
export interface Expectation {
  readonly step: LifecycleStep | 'the app starts';
  readonly state: SessionState;
  readonly isConnected: boolean;
  readonly entitlement: EntitlementStatus;
  /** Whether the user may go on: the entitlement is `valid`. */
  readonly isEntitled: boolean;
}

/** All that `openSession` needs. Each must reach the app's session, so spread them after the app's own. */
export interface LifecycleOptions {
  readonly dialect: 'flat';
  readonly balancerUrl: string;
  readonly apiKey: string;
  readonly clientId: string;
  readonly license: string;
  readonly clock: TestClock;
  readonly inspect: (event: InspectionEvent) => void;
  readonly reconnect: { readonly minDelay: number; readonly maxDelay: number };
  readonly resume: true;
  readonly grace: number;
  readonly heartbeat: false;
  readonly rateLimit: false;
}

export interface AppUnderTest<App> extends PathSubject<App, Expectation> {
  /** Starts the app, which is to sign in with these options and subscribe to panel events. */
  start(options: LifecycleOptions, emulator: Emulator): App | PromiseLike<App>;
}

// Longer than the grace even at its shortest, so that the client redials only when a step says so.
const REDIAL_DELAY = 10 * GRACE;

export async function runLifecycle<App>(
  expectations: readonly Expectation[],
  subject: AppUnderTest<App>,
  waits: Waits,
): Promise<void> {
  const { levels, seed, timeout } = settingsOf(subject);
  const licenses = [{ key: LICENSE, levels, duration: LICENSE_TIME }];
  const emulator = await startEmulator({ ...seed, licenses, accounts: [], rateLimit: false });
  const clock = new TestClock();
  const actors = new Set<SessionActor>();
  // React's strict mode makes an actor that it never runs, so the one that last moved is the app's.
  let actor: SessionActor | undefined;

  function inspect(event: InspectionEvent): void {
    const running = runningActor<SessionActor>(event, 'session');
    if (running) actors.add((actor = running));
  }

  /** Says whether the path can go on. */
  async function take(app: App, expected: Expectation): Promise<boolean> {
    const { step } = expected;
    if (actor && step !== 'the app starts') lifecycleSteps[step].act({ emulator, clock, actor });
    await waits.client.until(() => checkSession(actor, expected), timeout);
    // The pong follows any event or reply still on its way, which must not spill into the next step.
    if (actor && expected.isConnected) await sessionOf(actor).ping().catch(ignore);
    await waits.app.until(() => subject.check(app, expected), timeout);
    return !hasQuit(actor);
  }

  try {
    const app = await subject.start(optionsFor(emulator, clock, inspect), emulator);
    try {
      for (const [index, expected] of expectations.entries()) {
        const goesOn = await take(app, expected).catch((cause: unknown) => {
          throw failure(expectations.slice(0, index + 1).map(lineOf), cause);
        });
        if (!goesOn) break;
      }
    } finally {
      await subject.stop?.(app);
    }
  } finally {
    // A session that is its parent's child cannot be stopped from outside.
    for (const each of actors) if (each.getSnapshot().status === 'active') each.send({ type: 'shutdown' });
    await emulator.close();
  }
}

function ignore(): void {}

function optionsFor(
  emulator: Emulator,
  clock: TestClock,
  inspect: LifecycleOptions['inspect'],
): LifecycleOptions {
  return {
    dialect: 'flat',
    balancerUrl: emulator.balancerUrl,
    apiKey: emulator.apiKey,
    clientId: 'lifecycle-device',
    license: LICENSE,
    clock,
    inspect,
    reconnect: { minDelay: REDIAL_DELAY, maxDelay: REDIAL_DELAY },
    resume: true,
    grace: GRACE,
    heartbeat: false,
    rateLimit: false,
  };
}

/** The app shut its own session down. */
function hasQuit(actor: SessionActor | undefined): boolean {
  const snapshot = actor?.getSnapshot();
  return snapshot?.status !== 'active' || (snapshot.hasTag('down') && !snapshot.context.error);
}

function checkSession(actor: SessionActor | undefined, expected: Expectation): void {
  if (!actor) {
    throw new Error(
      'No session was seen. Give it all of the options, and createActor their clock and inspect.',
    );
  }
  // An app may well give up on a user who is not entitled.
  if (!expected.isEntitled && hasQuit(actor)) return;
  const snapshot = actor.getSnapshot();
  const [state, { status }] = [selectState(snapshot), selectEntitlement(snapshot)];
  if (state !== expected.state || status !== expected.entitlement) {
    throw new Error(
      `The session is ${state} and the entitlement ${status}. Did the app change an option, or steer the session itself?`,
    );
  }
  if (expected.step === 'the app starts' && !snapshot.context.subscribed) {
    throw new Error(
      'The app hears no panel events. Call setPanelEventsSubscription(true), as openSession does.',
    );
  }
}

function lineOf({ step, state, entitlement }: Expectation): string {
  return `${step} -> ${state}, entitlement ${entitlement}`;
}
