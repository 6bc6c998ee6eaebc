import { setImmediate as nextTurn } from 'node:timers/promises';
import type { AnyMachineSnapshot } from 'xstate';
import type { ActivationKind } from '../../../machines/licensing/events.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { startEmulator, type Emulator } from '../../emulator/index.js';
import type { LicensingActor } from '../../licensing/runtime.js';
import type { Credentials } from '../../protocol/arguments.js';
import { failure, settingsOf, type PathSubject } from '../path-run.js';
import type { Waits } from '../patience.js';
import { outcomeOf, RETRY_DELAY, type LicensingVariant, type Outcome } from './situation.js';
import { Stage, type LicensingTestOptions } from './stage.js';
import { licensingSteps, type Controls, type LicensingStep } from './steps.js';

/** Where licensing stands after a step. */
export interface LicensingExpectation extends Outcome {
  readonly step: LicensingStep | 'the app starts';
}

export interface LicensedAppUnderTest<App> extends PathSubject<App, LicensingExpectation> {
  /** Starts the app, and again after each restart. It is to start licensing with these options. */
  start(options: LicensingTestOptions, emulator: Emulator): App | PromiseLike<App>;
  /** Enters a key or credentials as the user would. Without it, licensing is told directly. */
  activate?(app: App, proof: string | Credentials): unknown;
  /** The same for the optional steps that sign up and redeem a key. */
  signUp?(app: App, account: Credentials): unknown;
  redeem?(app: App, key: string): unknown;
  /** Signs out as the user would. Without it, licensing is told directly. */
  signOut?(app: App): unknown;
}

export async function runLicensing<App>(
  expectations: readonly LicensingExpectation[],
  variant: LicensingVariant,
  subject: LicensedAppUnderTest<App>,
  waits: Waits,
): Promise<void> {
  const { levels, seed, timeout } = settingsOf(subject);
  const emulator = await startEmulator({
    ...seed,
    app: { ...seed?.app, licenseRequired: true },
    dialect: variant.dialect,
    licenses: [],
    accounts: [],
    rateLimit: false,
  });
  const stage = new Stage(
    emulator,
    variant,
    levels,
    expectations.some(({ step }) => step === 'the vendor upgrades the license'),
  );
  const untilClient = (check: () => unknown): Promise<void> => waits.client.until(check, timeout);
  let running: { readonly app: App } | undefined;

  async function start(): Promise<void> {
    running = { app: await subject.start(stage.options, emulator) };
  }

  async function stop(): Promise<void> {
    const last = running;
    running = undefined;
    try {
      if (last) await subject.stop?.(last.app);
    } finally {
      stage.closeAll();
      // The store is in memory, so its last save is over by then.
      await nextTurn();
    }
  }

  /** Has the user enter something, through the app if it says how, and waits for the outcome. */
  async function enter<Proof>(
    type: ActivationKind,
    proof: Proof,
    throughApp: ((app: App, proof: Proof) => unknown) | undefined,
    isRight = true,
  ): Promise<void> {
    const actor = actorOn(stage);
    let isAnswered = false;
    const subscription = actor.on('licensing.activation', () => (isAnswered = true));
    try {
      if (throughApp) await throughApp.call(subject, running?.app as App, proof);
      else actor.send({ type, proof: new Sealed(proof) });
    } catch (error) {
      if (isRight || !(error instanceof BlazeauthError)) throw error;
    }
    await untilClient(() => {
      if (!isAnswered) throw new Error(`The app did not pass on to ${type}() what the user entered.`);
    });
    subscription.unsubscribe();
  }

  const controls: Controls = {
    activate: (isRight) =>
      enter('activate', isRight ? stage.sell() : stage.wrongProof(), subject.activate, isRight),
    signUp: () => enter('signUp', stage.newAccount(), subject.signUp),
    redeem: () => enter('redeem', stage.sellKey(), subject.redeem),
    async signOut() {
      if (subject.signOut) await subject.signOut(running?.app as App);
      else actorOn(stage).send({ type: 'signOut' });
    },
    async restart(whileClosed) {
      await stop();
      whileClosed();
      await start();
    },
  };

  async function take(expected: LicensingExpectation): Promise<void> {
    const { step } = expected;
    await (step === 'the app starts' ? start() : licensingSteps[step].act(stage, controls));
    // Nothing may be in flight while time passes, or it could time out.
    await stage.flush();
    await untilClient(() => checkIdle(actorOn(stage)));
    stage.timers.advance(RETRY_DELAY);
    await untilClient(() => checkOutcome(actorOn(stage), expected));
    await waits.app.until(() => subject.check(running?.app as App, expected), timeout);
  }

  try {
    for (const [index, expected] of expectations.entries()) {
      await take(expected).catch((cause: unknown) => {
        const story = expectations.slice(0, index + 1).map((taken) => `${taken.step} -> ${inWords(taken)}`);
        throw failure(story, cause);
      });
    }
  } finally {
    await stop().finally(() => emulator.close());
  }
}

export function inWords({ status, reason, isOnline, isUpgraded }: Outcome): string {
  if (status === 'active') return `active${isUpgraded ? ', upgraded' : ''}${isOnline ? '' : ', offline'}`;
  return reason ? `${status}, ${reason}` : status;
}

function actorOn({ actor }: Stage): LicensingActor {
  if (!actor) {
    throw new Error(
      'No licensing was seen. Give it all of the options and start it; createActor needs their inspect too.',
    );
  }
  if (actor.getSnapshot().status === 'active') return actor;
  throw new Error('The app has closed its licensing, so the user has no way back in.');
}

function checkIdle(actor: LicensingActor): void {
  const snapshot = actor.getSnapshot();
  if (snapshot.hasTag('asking')) throw new Error('Licensing is still waiting for an answer.');
  // An attempt that is about to fail has not set its timer yet, so time that passes now would not bring its retry.
  const storage = snapshot.children['store']?.getSnapshot() as Partial<AnyMachineSnapshot> | undefined;
  if (storage?.hasTag?.('busy')) throw new Error('Licensing is still waiting for its store.');
}

function checkOutcome(actor: LicensingActor, expected: Outcome): void {
  checkIdle(actor);
  const actual = inWords(outcomeOf(actor.getSnapshot()));
  if (actual === inWords(expected)) return;
  throw new Error(`Licensing is ${actual}. Did the app change an option, or steer licensing itself?`);
}
