import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { assign, createActor, createMachine, waitFor } from 'xstate';
import { selectEntitlement, selectState, sessionOf } from '../../src/index.js';
import { suiteOf } from '../support/harness.js';
import { nextNotice, outcomeOf, run, signedIn, wired } from './embedded.js';

const test = suiteOf('snapshots as JSON');

/** Like `JSON.stringify`, but throws on a value that JSON would drop or garble. */
function strictJson(value) {
  return JSON.stringify(value, (key, field) => {
    const isPlain =
      field == null ||
      ['string', 'boolean'].includes(typeof field) ||
      Number.isFinite(field) ||
      [Object.prototype, Array.prototype].includes(Object.getPrototypeOf(field));
    if (!isPlain) throw new Error(`${key} is ${inspect(field, { depth: 0 })}`);
    return field;
  });
}

/** Takes a child session through every state, under the options that JSON finds hardest. */
async function tour(look: (child, parent) => void) {
  const endless = { timeout: Infinity, grace: Infinity, reconnect: { attempts: Infinity, minDelay: 1 } };
  const { emulator, machine, signIn } = await wired({}, endless);
  const parent = run(
    createMachine({ invoke: { id: 'session', src: machine, input: ({ self }) => ({ listener: self }) } }),
  );
  const child = parent.getSnapshot().children.session;
  const states = new Set();
  const failures = [];
  const visit = () => {
    states.add(selectState(child.getSnapshot()));
    try {
      look(child, parent);
    } catch (error) {
      failures.push(error);
    }
  };
  visit();
  child.subscribe(visit);

  await signedIn(child, signIn);
  const secrets = [emulator.apiKey, emulator.sample.license, sessionOf(child).ticket.resumeId];
  await outcomeOf(child, 'getVariable', ['absent']);
  for (const cut of [emulator.faults.drop, emulator.faults.forgetSessions]) {
    const reconnected = nextNotice(child, 'session.reconnected');
    cut();
    await reconnected;
  }
  emulator.panel.pauseLicense(emulator.sample.license);
  await waitFor(child, (snapshot) => selectEntitlement(snapshot).status === 'paused');
  await sessionOf(child).shutdown({ timeout: Infinity });

  if (failures.length > 0) throw failures[0];
  assert.is(states.size, 10, `visited only ${[...states]}`);
  return secrets;
}

test('in every state a snapshot survives JSON, with its value, tags and entitlement', async () => {
  await tour((child) => {
    const snapshot = child.getSnapshot();
    const { value, tags, context } = JSON.parse(strictJson(snapshot));
    assert.equal([value, tags], [snapshot.value, [...snapshot.tags]]);
    assert.equal(
      [context.entitlement, context.policy],
      [snapshot.context.entitlement, snapshot.context.policy],
    );
    assert.is(context.error?.message, snapshot.context.error?.message);
  });
});

test("neither the child's snapshots nor the parent's persisted ones hold a secret", async () => {
  const texts = [];
  const secrets = await tour((child, parent) => {
    const persisted = parent.getPersistedSnapshot({ __unsafeAllowInlineActors: true });
    texts.push(JSON.stringify(child.getSnapshot()), JSON.stringify(persisted.children.session.snapshot));
  });
  assert.ok(texts.some((text) => text.includes('"proof":"[sealed]"')));
  assert.equal(
    secrets.filter((secret) => texts.some((text) => text.includes(secret))),
    [],
  );
});

test('a session restored from a persisted snapshot entitles to nothing, and says what to do', async () => {
  const { machine, signIn } = await wired();
  const original = run(machine);
  await signedIn(original, signIn);
  const snapshot = JSON.parse(JSON.stringify(original.getPersistedSnapshot()));
  original.stop();

  const restored = createActor(machine, { snapshot });
  const failure = new Promise((error) => restored.subscribe({ error }));
  assert.is(selectEntitlement(restored.getSnapshot()).status, 'none');
  restored.start();
  assert.match((await failure).message, /ticket/);
});

test('one restored with no JSON step is a new idle session, and leaves the old one alone', async () => {
  const { emulator, machine, signIn } = await wired();
  const original = run(machine);
  await signedIn(original, signIn);
  const restored = createActor(machine.provide({}), { snapshot: original.getPersistedSnapshot() });
  assert.is(selectEntitlement(restored.getSnapshot()).status, 'none');
  const session = sessionOf(restored.start());
  assert.equal([session.state, session.hasLevel('pro')], ['idle', false]);
  await session.open({ apiKey: emulator.apiKey, clientId: 'another-device' });
  restored.stop();
  assert.is(await sessionOf(original).getVariable('motd'), 'Hello from the emulator');
});

test('a parent that is reloaded with it hears that the old session is over', async () => {
  const { machine, signIn } = await wired();
  const parent = createMachine(
    {
      invoke: { id: 'session', src: 'session', input: ({ self }) => ({ listener: self }) },
      context: { status: 'none' },
      on: { 'session.entitlement': { actions: assign({ status: ({ event }) => event.entitlement.status }) } },
    },
    { actors: { session: machine } },
  );
  const before = run(parent);
  await signedIn(before.getSnapshot().children.session, signIn);
  const snapshot = before.getPersistedSnapshot();
  before.stop();
  const after = createActor(parent, { snapshot }).start();
  assert.equal([snapshot.context.status, after.getSnapshot().context.status], ['valid', 'none']);
  await signedIn(after.getSnapshot().children.session, signIn);
  assert.is(after.getSnapshot().context.status, 'valid');
  after.stop();
});

test.run();
