import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { startEmulator, type EmulatorOptions } from '../../src/emulator/index.js';
import { createSession, type Session, type SessionEvents, type SessionOptions } from '../../src/index.js';

export const DIALECTS = ['flat', 'envelope'] as const;
export const CLIENT_ID = 'test-device';

// Only a hung test takes this long, even on a busy machine.
const TEST_TIMEOUT = 60_000;

const cleanUps: (() => unknown)[] = [];

/** Runs `cleanUp` when the present test ends, last in first out. */
export function defer(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

/** Makes every random draw this number until the test ends. With 0, no wait is spread. */
export function fixChance(chance: number) {
  const { random } = Math;
  Math.random = () => chance;
  defer(() => (Math.random = random));
}

/** A uvu suite whose tests fail rather than hang, and clean up after themselves. One to a file. */
export function suiteOf(title: string, timeout = TEST_TIMEOUT) {
  const inner = suite(title);
  inner.after.each(async () => {
    while (cleanUps.length > 0) await cleanUps.pop()!();
  });
  const test = (name: string, body: () => unknown) =>
    inner(name, async () => {
      let timer;
      const hung = new Promise(
        (_, reject) => (timer = setTimeout(reject, timeout, new Error('The test hung'))),
      );
      await Promise.race([(async () => body())(), hung]).finally(() => clearTimeout(timer));
    });
  return Object.assign(test, { run: inner.run, before: inner.before, after: inner.after });
}

/** An emulator and an idle session aimed at it, with no rate limit and quick redials unless asked otherwise. */
export async function idle(server: EmulatorOptions = {}, client: SessionOptions = {}) {
  const emulator = await startEmulator({ rateLimit: false, ...server });
  defer(() => emulator.close());
  const reconnect = { minDelay: 1, maxDelay: 20 };
  const session = createSession({ ...emulator.options, rateLimit: false, reconnect, ...client });
  defer(() => session.actor.stop());
  return { emulator, session, identity: { apiKey: emulator.apiKey, clientId: CLIENT_ID } };
}

export async function initialized(server?: EmulatorOptions, client?: SessionOptions) {
  const scene = await idle(server, client);
  await scene.session.connect();
  await scene.session.initialize(scene.identity);
  return scene;
}

/** Authorized with the sample license, and subscribed to the panel. */
export async function authorized(server?: EmulatorOptions, client?: SessionOptions) {
  const scene = await initialized(server, client);
  await scene.session.authorizeByLicense(scene.emulator.sample.license);
  await scene.session.setPanelEventsSubscription(true);
  return scene;
}

/** The next such event. Call it before whatever causes the event. */
export function nextEvent<Name extends keyof SessionEvents>(
  session: Session,
  name: Name,
  matches: (payload: SessionEvents[Name]) => boolean = () => true,
) {
  return new Promise<SessionEvents[Name]>((resolve) => {
    const stop = session.on(name, (payload) => {
      if (!matches(payload)) return;
      stop();
      resolve(payload);
    });
  });
}

/** A list that grows with every such event. */
export function record<Name extends keyof SessionEvents>(session: Session, name: Name) {
  const payloads: SessionEvents[Name][] = [];
  session.on(name, (payload) => payloads.push(payload));
  return payloads;
}

/** The promise's error, checked to have these fields. A pattern is matched, and anything else compared. */
export async function rejection(promise: Promise<unknown>, expected: Record<string, unknown> = {}) {
  const error = await promise.then(
    () => assert.unreachable('The promise resolved'),
    (reason) => reason,
  );
  for (const [key, value] of Object.entries(expected)) {
    if (value instanceof RegExp) assert.match(String(error[key]), value, `${key} is ${error[key]}`);
    else assert.equal(error[key], value, `${key} of: ${error.message}`);
  }
  return error;
}
