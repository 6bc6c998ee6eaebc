import { setImmediate } from 'node:timers/promises';
import { startEmulator } from '../../src/emulator/index.js';
import { createLicensing, memoryStore, openLicensing } from '../../src/licensing/index.js';
import { TestClock } from '../../src/testing/test-clock.js';
import { CLIENT_ID, defer } from '../support/harness.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Real timers, and a calendar that a test can set, as a user or a night's sleep would. */
export function settableClock() {
  let offset = 0;
  return {
    now: () => Date.now() + offset,
    setTimeout: (callback, delay) => setTimeout(callback, delay),
    clearTimeout: (timer) => clearTimeout(timer),
    move: (milliseconds) => void (offset += milliseconds),
  };
}

/** An emulator, and one device on which the application can be started any number of times. */
export async function device(server = {}, common = {}) {
  const emulator = await startEmulator({ rateLimit: false, ...server });
  defer(() => emulator.close());
  const store = memoryStore();
  const options = {
    ...emulator.options,
    appName: 'test-app',
    apiKey: emulator.apiKey,
    clientId: CLIENT_ID,
    store,
    offlineFor: 3 * DAY,
    rateLimit: false,
    reconnect: { minDelay: 5, maxDelay: 20 },
    retry: { minDelay: 10, maxDelay: 40 },
    ...common,
  };
  const own = (licensing) => (defer(() => licensing.actor.stop()), licensing);
  const open = async (more = {}) => own(await openLicensing({ ...options, ...more }));
  return {
    emulator,
    store,
    options,
    key: emulator.sample.license,
    open,
    create: (more = {}) => own(createLicensing({ ...options, ...more })),
    async activated(more = {}, proof = emulator.sample.license) {
      const licensing = await open(more);
      await licensing.activate(proof);
      return licensing;
    },
    /** Cuts every link and lets no new one be made, until the function returned is called. */
    outage() {
      const lifts = [emulator.faults.failLookups(100), emulator.faults.refuseHandshakes(503)];
      emulator.faults.drop();
      return () => lifts.forEach((lift) => lift());
    },
    authorizations: () =>
      emulator.packets('authorizeByLicense').length + emulator.packets('authorizeByCredentials').length,
  };
}

/** The client and the emulator share time that stands still. */
export async function onTestClock(common = {}, server = {}) {
  const clock = new TestClock(Date.UTC(2030, 0, 1));
  return { ...(await device({ clock, ...server }, { clock, ...common })), clock };
}

/** Whether a link is waiting for the server, which takes real time. */
function isAwaitingServer({ actor }) {
  const snapshot = actor.getSnapshot();
  const link = snapshot.children[snapshot.context.link]?.getSnapshot();
  return snapshot.hasTag('asking') || !!link?.matches({ open: { live: { heartbeat: 'questioning' } } });
}

/** Lets time pass second by second, and stops it while the server's answer is on its way. */
export async function pass(clock, duration, ...instances) {
  for (let left = duration; left > 0; left -= 1_000) {
    clock.advance(Math.min(left, 1_000));
    await setImmediate();
    await eventually(() => !instances.some(isAwaitingServer));
  }
}

export const problemOf = (licensing) => licensing.getSnapshot().problem?.kind ?? null;

/** The present or the next snapshot that has these fields. */
export function reaches(licensing, fields) {
  return new Promise((resolve) => {
    const stop = licensing.subscribe((snapshot) => {
      if (!Object.entries(fields).every(([name, value]) => snapshot[name] === value)) return;
      resolve(snapshot);
      void Promise.resolve().then(() => stop());
    });
  });
}

/** A list that grows with each status, such as `active` or `locked paused`. */
export function statuses(licensing) {
  const seen = [];
  licensing.subscribe(() => seen.at(-1) !== standing(licensing) && seen.push(standing(licensing)));
  return seen;
}

export function standing(licensing) {
  const { status, reason } = licensing.getSnapshot();
  return reason ? `${status} ${reason}` : status;
}

/** The chart's state below `license.known`, such as `locked.halted`. */
export function stateOf({ actor }) {
  return JSON.stringify(actor.getSnapshot().value.license).match(/\w+/g).slice(-2).join('.');
}

/** For a condition that no event announces. The suite's timeout ends the wait. */
export async function eventually(isTrue) {
  while (!(await isTrue())) await setImmediate();
}

/** A device with no record, and a client id of its own. */
export const elsewhere = () => ({ clientId: 'another-device', store: memoryStore() });

export function errorsOf(licensing) {
  const errors = [];
  licensing.on('error', (error) => errors.push(error));
  return errors;
}

export const reversingCipher = {
  encrypt: async (text) => Buffer.from(text).reverse().toString('base64'),
  decrypt: async (text) => Buffer.from(text, 'base64').reverse().toString(),
};
