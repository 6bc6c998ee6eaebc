import { createActor, waitFor } from 'xstate';
import { startEmulator, type EmulatorOptions } from '../../src/emulator/index.js';
import {
  callEvent,
  createSessionMachine,
  sessionOf,
  signInEvents,
  type SessionOptions,
} from '../../src/index.js';
import { CLIENT_ID, defer } from '../support/harness.js';

/** An emulator, a wired chart aimed at it, and the events that sign in with the sample license. */
export async function wired(server: EmulatorOptions = {}, client: SessionOptions = {}) {
  const emulator = await startEmulator({ rateLimit: false, ...server });
  defer(() => emulator.close());
  const options = {
    ...emulator.options,
    rateLimit: false,
    reconnect: { minDelay: 1, maxDelay: 20 },
    ...client,
  };
  const identity = { apiKey: emulator.apiKey, clientId: CLIENT_ID };
  const signIn = signInEvents({ ...identity, license: emulator.sample.license });
  return { emulator, machine: createSessionMachine(options), options, identity, signIn };
}

/** Starts an actor that is stopped when the test ends. */
export function run(machine, options = {}) {
  const actor = createActor(machine, options).start();
  defer(() => actor.stop());
  return actor;
}

/** The actor's next matching notice. Call it before whatever causes the notice. */
export function nextNotice(actor, type: string, matches = (_notice) => true) {
  return new Promise((resolve) => {
    const subscription = actor.on(type, (notice) => {
      if (!matches(notice)) return;
      subscription.unsubscribe();
      resolve(notice);
    });
  });
}

/** Sends the events in one tick, and waits until the session is authorized and subscribed. */
export async function signedIn(actor, events) {
  for (const event of events) actor.send(event);
  await waitFor(actor, (snapshot) => snapshot.hasTag('authorized'));
  // The emulator answers in order, so by the pong the subscription stands.
  await sessionOf(actor).ping();
  return actor.getSnapshot();
}

let refs = 0;

/** Sends one call event, and gives the notice that settles it. */
export function outcomeOf(actor, operation, args = [], options = {}) {
  const ref = `call ${++refs}`;
  const outcome = nextNotice(actor, '*', (notice) => notice.ref === ref);
  actor.send(callEvent(operation, args, { ...options, ref }));
  return outcome;
}
