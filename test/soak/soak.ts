import { EventEmitter, getEventListeners, once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { startEmulator, type Emulator } from '../../src/emulator/index.js';
import { openSession, type Session } from '../../src/index.js';
import { startBalancer } from '../recovery/balancer.js';
import { startRelay } from '../support/relay.js';

export const MODES = {
  'flat, resuming': { dialect: 'flat', resume: true },
  'flat, resume: false': { dialect: 'flat', resume: false },
  envelope: { dialect: 'envelope', resume: true },
} as const;

export interface Plan {
  readonly mode: keyof typeof MODES;
  readonly seed: number;
  readonly calls: number;
  readonly cuts: number;
}

const IN_FLIGHT = 16;
// A handshake and the rebuilding of a session take about 900 bytes, so a cut can land anywhere in them.
const FURTHEST_CUT = 1500;

/** Real timers, counted. */
function countingClock() {
  const timers = new Set<NodeJS.Timeout>();
  return {
    timers,
    setTimeout(callback: () => void, delay: number) {
      const timer = setTimeout(() => (timers.delete(timer), callback()), delay);
      timers.add(timer);
      return timer;
    },
    clearTimeout: (timer: NodeJS.Timeout) => (timers.delete(timer), clearTimeout(timer)),
  };
}

/** The seed fixes each call's kind and each cut's byte count. How they interleave is up to the system. */
function draw({ seed, calls, cuts }: Plan) {
  const sample = <Value>(values: fc.Arbitrary<Value>, numRuns: number) =>
    fc.sample(fc.noBias(values), { seed, numRuns });
  const cut = fc.record({
    bytes: fc.nat(FURTHEST_CUT),
    reset: fc.boolean(),
    // One cut in three follows the last at once, and so hits the recovery itself.
    follows: fc.constantFrom(true, false, false),
  });
  const kind = fc.constantFrom('read', 'read', 'read', 'refusal', 'ping', 'write', 'write', 'write');
  return { kinds: sample(kind, calls), cuts: sample(cut, cuts) };
}

/** Makes call number `index`, whose right answer fits no other call. Returns whether a write was lost. */
async function call(session: Session, kind: string, index: number, signal: AbortSignal) {
  if (kind === 'read') assert.is(await session.getVariable(`name-${index}`, { signal }), `content-${index}`);
  else if (kind === 'ping') assert.type(await session.ping({ signal }), 'number');
  else if (kind === 'refusal') {
    assert.is(
      (await session.getVariable('absent', { signal }).catch((e) => e)).statusName,
      'VariableNotFound',
    );
  } else {
    const error = await session.setSessionValue(`key-${index % 32}`, `${index}`, { signal }).catch((e) => e);
    if (error) assert.is(error.code, 'connection_lost', error.message);
    return error !== undefined;
  }
  return false;
}

/** By the server's own record, a write ran once if it resolved, and at most once if it was lost. */
function checkWrites(emulator: Emulator, kinds: string[], lost: Set<number>) {
  const runs = kinds.map(() => 0);
  for (const { ran, fields } of emulator.packets('setSessionValue')) if (ran) runs[Number(fields.value)]++;
  for (const [index, kind] of kinds.entries()) {
    const isRight = lost.has(index) ? runs[index] <= 1 : runs[index] === Number(kind === 'write');
    assert.ok(isRight, `Call ${index}, a ${kind}, ran ${runs[index]} times`);
  }
}

const liveResources = () => process.getActiveResourcesInfo().filter((name) => /TCP|Timeout/.test(name));

/** Runs the plan, throws on any broken promise of the library's, and returns what happened. */
export async function soak(plan: Plan) {
  const { dialect, resume } = MODES[plan.mode];
  const { kinds, cuts } = draw(plan);
  // The timer that started the caller is still listed until this turn ends.
  await turn();
  const resourcesBefore = liveResources();
  const variables = Object.fromEntries(kinds.map((_, index) => [`name-${index}`, `content-${index}`]));
  await using emulator = await startEmulator({ dialect, variables, rateLimit: false, logLimit: 1e6 });
  const relay = await startRelay(emulator.port);
  const balancer = await startBalancer(relay.endpoint);
  const clock = countingClock();
  const { signal } = new AbortController();
  const figures = { calls: 0, cuts: 0, resumed: 0, startedOver: 0, lostWrites: 0, repeatedIds: 0 };
  const lost = new Set<number>();
  const faults: unknown[] = [];

  try {
    await using session = await openSession({
      dialect,
      resume,
      clock,
      balancerUrl: balancer.url,
      apiKey: emulator.apiKey,
      clientId: 'soak',
      license: emulator.sample.license,
      rateLimit: false,
      reconnect: { minDelay: 1, maxDelay: 4 },
      // No deadline may come to the rescue of a call that the engine has forgotten.
      timeout: 0,
    });
    session.on('reconnected', ({ resumed }) => figures[resumed ? 'resumed' : 'startedOver']++);
    session.on('error', (error) => faults.push(error));
    session.on('entitlement', ({ status }) => status === 'valid' || faults.push(status));

    const progress = new EventEmitter();
    let next = 0;
    async function work() {
      while (next < kinds.length) {
        const index = next++;
        if (await call(session, kinds[index], index, signal)) lost.add(index);
        progress.emit('settled', ++figures.calls);
      }
    }
    async function sabotage() {
      for (const [index, { bytes, reset, follows }] of cuts.entries()) {
        const due = follows ? 0 : (0.9 * index * kinds.length) / cuts.length;
        while (figures.calls < due) await once(progress, 'settled');
        await relay.cutAfter(bytes, reset);
        figures.cuts++;
      }
    }
    const sabotaged = sabotage();
    await Promise.all(Array.from({ length: IN_FLIGHT }, work));
    // A cut that is still to come needs bytes to count.
    while (figures.cuts < cuts.length) await session.getOnlineUsersCount();
    await sabotaged;
    await session.getOnlineUsersCount();

    assert.equal([faults, session.state], [[], 'authorized']);
    await session.shutdown();
    await relay.deserted();
    assert.is(clock.timers.size, 0, 'A timer is left');
    assert.is(getEventListeners(signal, 'abort').length, 0, 'An abort listener is left');
  } finally {
    await Promise.all([relay.close(), balancer.close()]);
  }

  checkWrites(emulator, kinds, lost);
  assert.ok(lost.size <= figures.startedOver * IN_FLIGHT, 'A write was lost although the session was not');
  figures.lostWrites = lost.size;
  figures.repeatedIds = emulator.filter({ kind: 'packet', repeated: true }).length;
  await emulator.close();
  // A closed handle leaves the list within a turn or two of the event loop.
  for (let turns = 0; turns < 1000 && liveResources().length > resourcesBefore.length; turns++) await turn();
  assert.ok(liveResources().length <= resourcesBefore.length, `Left open: ${liveResources()}`);
  return figures;
}
