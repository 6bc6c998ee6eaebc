import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { assign, createActor, createMachine } from 'xstate';
import { callEvent, createSession, createSessionMachine } from '../../src/index.js';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { rowOf } from '../../src/inspector/page/model/row-of.js';
import { parseRecording } from '../../src/inspector/recording/parse-recording.js';
import { DIALECTS, authorized, defer, idle, suiteOf } from '../support/harness.js';
import { inspecting, recordingOf, verdictIn, viewerOf } from './scene.js';
import { SECRET, secretTour } from './secret-tour.js';

const test = suiteOf('a saved recording', 120_000);

const version1 = readFileSync('test/inspector/recording-v1.json', 'utf8');

function opened(text: string) {
  const recording = recordingOf([]);
  recording.load(parseRecording(text, 'saved.json'));
  return recording;
}

const rowsOf = ({ steps }) => steps.map((step) => [step.at, rowOf(step)]);
const heardAt = async (url: string) => recordingOf(await (await viewerOf(url)).read());

test('a file of version 1 opens to its story', () => {
  const recording = opened(version1);
  assert.is(verdictIn(recording).title, 'Not entitled: the license is paused');
  const rows = recording.steps.flatMap((step) => rowOf(step) ?? []);
  const story = rows.map(({ subject, text, state }) => `${subject} ${state ?? text.replace(/ after.*/, '')}`);
  for (const row of [
    '#2 authorizeByLicense LicenseNotFound',
    'session linked.resuming',
    'entitlement paused',
  ])
    assert.ok(story.includes(row), row);
});

test('one of a licensing does too', () => {
  const recording = opened(readFileSync('test/inspector/licensing-recording-v1.json', 'utf8'));
  assert.is(verdictIn(recording).title, 'Not entitled: the license is blacklisted');
  const states = recording.steps.map(rowOf).filter((row) => row?.subject === 'licensing' && row.state);
  assert.equal(states.map(({ state }) => state).slice(-3), [
    'license.known.online.standing & activation.idle',
    'license.known.locked.waiting',
    'license.known.locked.halted',
  ]);
});

test('a file of version 2 opens with its charts, and with who ran whom', () => {
  const recording = opened(readFileSync('test/inspector/recording-v2.json', 'utf8'));
  assert.is(verdictIn(recording).title, 'Not entitled: the license has expired');
  const [app, licensing] = recording.actors.values();
  assert.equal(Object.keys(app.machine.states), ['asking', 'answered']);
  assert.equal([licensing.parent, licensing.appName], [app.key, 'my-app']);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: it opens to the same rows, and holds no secret`, async () => {
    const { options, run } = await secretTour(dialect);
    const { url, inspect } = await inspecting();
    await run(createSession({ ...options, inspect }));
    const recording = await heardAt(url);
    const text = recordingText(recording, 1);
    assert.not.match(text, SECRET);
    assert.ok(recording.steps.length > 100);
    assert.equal(rowsOf(opened(text)), rowsOf(recording));
  });
}

test("it leaves out the data of an application's own chart, and the token in an endpoint", async () => {
  const { url, inspect } = await inspecting();
  const { emulator } = await idle();
  const session = createSessionMachine({ endpoint: `${emulator.endpoint}?token=MARKER` });
  const app = createMachine({
    id: 'app',
    context: { key: 'MARKER-stored' },
    invoke: { id: 'session', src: session, input: ({ context }) => context },
    on: { typed: { actions: assign({ key: ({ event }) => event.key }) } },
  });
  const actor = createActor(app, { inspect }).start();
  defer(() => actor.stop());
  actor.send({ type: 'typed', key: 'MARKER-typed' });
  const text = recordingText(await heardAt(url), 1);
  assert.not.match(text, 'MARKER');
  for (const kept of ['"typed"', emulator.endpoint]) assert.match(text, kept);
});

test('it leaves out what the application put into the events of our charts', async () => {
  const { url, inspect } = await inspecting();
  const { session, emulator } = await authorized({}, { inspect });
  const resolved = new Promise((resolve) => session.actor.on('call.resolved', resolve));
  session.actor.send({
    ...callEvent('getVariable', [emulator.sample.variable]),
    ref: 'MARKER',
    name: 'MARKER',
  });
  await resolved;
  session.actor.send({ type: 'shutdown', note: 'MARKER' });
  const text = recordingText(await heardAt(url), 1);
  assert.not.match(text, 'MARKER');
  assert.match(text, '"call.settled"');
});

test('one that has forgotten its beginning keeps its rows and its verdict, within a size that opens', async () => {
  const { url, inspect } = await inspecting();
  const levels = Array.from({ length: 200 }, (_, index) => `${'級'.repeat(40)}${index}`);
  const { session } = await authorized({ licenses: [{ key: 'SAMPLE-PRO-LICENSE', levels }] }, { inspect });
  const { read } = await viewerOf(url);
  for (let count = 0; count < 250; count++) await session.getCurrentLicense();
  const recording = recordingOf(await read());
  const text = recordingText(recording, 1);
  assert.ok(JSON.parse(text).before.length > 0);
  assert.ok(Buffer.byteLength(text) < 16 * 2 ** 20);
  assert.equal(rowsOf(opened(text)), rowsOf(recording));
  assert.is(verdictIn(opened(text)).title, 'Entitled');
});

test('a file that is none, or is damaged, or is newer, gets its cause', () => {
  const file = JSON.parse(version1);
  const changed = (change) => JSON.stringify({ ...file, ...change });
  const cases = [
    [' \n', 'it is empty'],
    ['SAMPLE-PRO-LICENSE', 'it is not a recording'],
    ['null', 'it is not a recording'],
    ['{"name":"my-app","version":1}', 'it is not a recording'],
    [version1.slice(0, 5000), 'the recording was cut short'],
    [
      changed({ version: 3 }),
      'it is a recording of version 3, and this release reads up to version 2. Update',
    ],
    [changed({ steps: undefined }), 'it is damaged, as recording.steps is missing'],
    [
      changed({ steps: [{ ...file.steps[0], at: 'noon' }] }),
      'it is damaged, as recording.steps.0.at must be',
    ],
    [changed({ actors: [] }), 'it is damaged, as a step names an actor'],
    [changed({ actors: [...file.actors, file.actors[0]] }), 'it is damaged, as it lists an actor twice'],
  ];
  for (const [text, cause] of cases) {
    assert.throws(
      () => opened(text),
      ({ code, message }) =>
        code === 'invalid_argument' && message.startsWith(`Cannot open saved.json: ${cause}`),
      cause,
    );
  }
});

test.run();
