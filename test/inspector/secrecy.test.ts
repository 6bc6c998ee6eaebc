import * as assert from 'uvu/assert';
import { StateNode, createActor, createMachine, type InspectionEvent } from 'xstate';
import { callEvent, createSession, createSessionMachine, isResultOf, sessionOf } from '../../src/index.js';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { DIALECTS, authorized, defer, suiteOf } from '../support/harness.js';
import { inspecting, recordingOf, viewerOf } from './scene.js';
import { SECRET, secretTour } from './secret-tour.js';

const test = suiteOf('what an inspector is shown');

/** Every text and run of bytes that can be reached from a value, hidden properties and live actors included. */
function* textsIn(value: unknown, seen = new Set<unknown>()): Generator<string> {
  if (typeof value === 'string') yield value;
  // A chart's definition is the same before any secret exists.
  if (typeof value !== 'object' || value === null || seen.has(value) || value instanceof StateNode) return;
  seen.add(value);
  if (value instanceof Uint8Array) return yield Buffer.from(value).toString('latin1');
  const members = value instanceof Map || value instanceof Set ? [...value] : [];
  const properties = Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)!.value);
  for (const inner of [...members, ...properties]) yield* textsIn(inner, seen);
}

/** An inspector that pries into each event at once, as its actors will have changed later. */
function snoop() {
  const findings = new Set<string>();
  const charts = new Set<string>();
  function inspect(event: InspectionEvent) {
    if (event.actorRef.logic.root) charts.add(event.actorRef.logic.id);
    try {
      for (const text of [JSON.stringify(event), ...textsIn(event)]) {
        if (SECRET.test(text)) findings.add(`${event.type} holds ${text.slice(0, 300)}`);
      }
    } catch (error) {
      findings.add(`${event.type} is not serialisable: ${error}`);
    }
  }
  return { inspect, findings: () => [...findings], charts: () => [...charts].sort().join(' ') };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: the inspect option is shown every chart of a session, as JSON and with no secret`, async () => {
    const { options, run } = await secretTour(dialect);
    const { inspect, findings, charts } = snoop();
    await run(createSession({ ...options, inspect }));
    assert.equal(findings(), []);
    assert.is(charts(), 'download entitlement frames request session user');
  });

  test(`${dialect}: an embedder's own inspector is shown no secret either`, async () => {
    const { options, run } = await secretTour(dialect);
    const { inspect, findings, charts } = snoop();
    await run(sessionOf(createActor(createSessionMachine(options), { inspect }).start()));
    assert.equal(findings(), []);
    assert.is(charts(), 'entitlement session');
  });

  test(`${dialect}: the feed carries no secret`, async () => {
    const { options, run } = await secretTour(dialect);
    const { url, inspect } = await inspecting();
    await run(createSession({ ...options, inspect }));
    const feed = JSON.stringify(await (await viewerOf(url)).read());
    assert.match(feed, 'server.authorized');
    assert.not.match(feed, SECRET);
  });

  test(`${dialect}: a licensing shows no secret to an inspector, on the feed or in a recording`, async () => {
    const { runLicensing } = await secretTour(dialect);
    const { inspect, findings, charts } = snoop();
    const inspector = await inspecting();
    await runLicensing((event) => (inspect(event), inspector.inspect(event)));
    assert.equal(findings(), []);
    assert.match(charts(), 'licensing');
    const messages = await (await viewerOf(inspector.url)).read();
    for (const text of [JSON.stringify(messages), recordingText(recordingOf(messages), 1)]) {
      assert.match(text, 'record.loaded');
      assert.not.match(text, SECRET);
    }
  });
}

test('calls and notices between a parent and the session stay sealed', async () => {
  const { options, run } = await secretTour('flat');
  const { inspect, findings } = snoop();
  const results = [];
  const app = createMachine({
    invoke: { id: 'session', src: createSessionMachine(options), input: ({ self }) => ({ listener: self }) },
    on: {
      '*': {
        actions: ({ event }) => isResultOf(event, 'getSessionValue') && results.push(event.result.reveal()),
      },
    },
  });
  const parent = createActor(app, { inspect }).start();
  defer(() => parent.stop());
  const child = parent.getSnapshot().children.session;
  const session = sessionOf(child);
  const stop = session.on('reconnected', () => {
    stop();
    child.send(callEvent('setSessionValue', ['key', 'MARKER by event']));
    child.send(callEvent('getSessionValue', ['key']));
  });
  await run(session);
  assert.equal(results, ['MARKER by event']);
  assert.equal(findings(), []);
});

test('resuming from a ticket shows none of it', async () => {
  const { session, emulator, identity } = await authorized({}, { reconnect: false });
  const { ticket } = session;
  assert.match(JSON.stringify(ticket), SECRET);
  const { inspect, findings } = snoop();
  const heir = createSession({ ...emulator.options, inspect });
  defer(() => heir.actor.stop());
  await heir.resume(ticket!, { ...identity, license: 'MARKER-license' });
  assert.is(heir.state, 'authorized');
  assert.equal(findings(), []);
});

test('without an inspector, a request and a socket get no actor', async () => {
  // XState numbers its actors in the order in which they are made.
  const actorCount = () => Number(createActor(createMachine({})).sessionId.split(':')[1]);
  async function actorsMade(inspect) {
    const start = actorCount();
    const { session, emulator } = await authorized({}, { inspect });
    for (let count = 0; count < 20; count++) await session.getVariable(emulator.sample.variable);
    return actorCount() - start;
  }
  // The first session also works out the stepped charts, for which XState makes actors that never run.
  await actorsMade(undefined);
  const [without, watched] = [await actorsMade(undefined), await actorsMade(() => {})];
  assert.is(watched - without, 3 + 20 + 1, 'one for each request, and one for the frames');
});

test.run();
