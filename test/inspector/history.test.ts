import * as assert from 'uvu/assert';
import { createActor, createMachine } from 'xstate';
import { createSession, openSession } from '../../src/index.js';
import { createTranslator } from '../../src/inspector/feed/create-translator.js';
import { History } from '../../src/inspector/feed/history.js';
import { connectInspector } from '../../src/inspector/index.js';
import { linkVerdictOf } from '../../src/inspector/page/model/link-verdict.js';
import { latestOf, momentOf } from '../../src/inspector/page/model/moment.js';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { rowOf } from '../../src/inspector/page/model/row-of.js';
import { trailOf } from '../../src/inspector/page/model/trail.js';
import { parseRecording } from '../../src/inspector/recording/parse-recording.js';
import { device, reaches } from '../licensing/scene.js';
import { authorized, defer, idle, initialized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { inspecting, recordingOf, runsOf, verdictIn, viewerOf } from './scene.js';

const test = suiteOf("the inspector's history", 120_000);

const ticker = createMachine({ id: 'ticker', on: { tick: {} } });

/** The feed, with a second between any two messages so that a wrong time shows. */
function feed() {
  const messages = [];
  const inspect = createTranslator((message) => messages.push({ ...message, at: messages.length * 1000 }));
  return { messages, inspect };
}

function through(limit: number, messages) {
  const history = new History(limit);
  for (const message of messages) history.add(message);
  return [...history];
}

/** All that the page says above the charts. */
function headlineOf(recording, at: number) {
  const { refused, ...verdict } = verdictIn(recording, at);
  const moment = momentOf(recording, recording.owners.at(-1), Infinity, at);
  const session = latestOf(moment, 'session');
  const since = session && trailOf(session).at(-1).at;
  return { verdict, refused: refused?.last.actor.subject, link: linkVerdictOf(moment), since };
}

const rowsOf = ({ steps }) => steps.map((step) => JSON.stringify([step.at, rowOf(step)]));

/** At every point of the story, a short history must give the same headline and no row of its own. */
function checkEveryCut(messages) {
  const histories = [0, 7].map((limit) => new History(limit));
  const whole = recordingOf([]);
  for (const message of messages) {
    whole.add(message);
    for (const history of histories) history.add(message);
    if (message.type === 'service.event') continue;
    const rows = rowsOf(whole);
    // The second stands for an application's history that has gone through the inspector's too.
    for (const kept of [[...histories[0]], through(3, histories[1])]) {
      const recording = recordingOf(kept);
      assert.equal(headlineOf(recording, message.at), headlineOf(whole, message.at));
      assert.equal(rowsOf(recording), rows.slice(rows.length - recording.steps.length));
    }
  }
}

test("a session's headline never depends on what was dropped", async () => {
  const { messages, inspect } = feed();
  const { session, emulator } = await initialized({}, { inspect });
  const { license, variable } = emulator.sample;
  await rejection(session.authorizeByLicense('NO-SUCH-LICENSE'));
  await session.ping();
  await session.authorizeByLicense(license);
  await session.setPanelEventsSubscription(true);
  await rejection(session.authorizeByLicense('NO-SUCH-LICENSE'));
  await Promise.all([nextEvent(session, 'reconnected'), emulator.faults.drop()]);
  await session.getVariable(variable);
  await Promise.all([nextEvent(session, 'entitlement'), emulator.panel.pauseLicense(license)]);
  await session.ping();
  await Promise.all([nextEvent(session, 'shutdown'), emulator.panel.disconnect()]);
  session.actor.stop();
  checkEveryCut(messages);
});

test("nor does a licensing's", async () => {
  const { messages, inspect } = feed();
  const { open, outage, emulator, key } = await device({}, { inspect });
  const licensing = await open();
  await rejection(licensing.activate('NO-SUCH-LICENSE'));
  await licensing.activate(key);
  await rejection(licensing.activate('NO-SUCH-LICENSE'));
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
  emulator.panel.unpauseLicense(key);
  await reaches(licensing, { status: 'active' });
  const lift = outage();
  await reaches(licensing, { isOnline: false });
  lift();
  await reaches(licensing, { isOnline: true });
  emulator.panel.blacklistLicense(key);
  await reaches(licensing, { reason: 'revoked' });
  await rejection(licensing.activate(''));
  await licensing.close();
  checkEveryCut(messages);
});

test('a page that has dropped a refusal still tells it, and so does the recording that it saves', async () => {
  const { messages, inspect } = feed();
  const { emulator, identity } = await idle();
  await rejection(openSession({ ...emulator.options, ...identity, inspect, license: 'NO-SUCH-LICENSE' }));
  const before = recordingOf(messages);
  const noise = createActor(ticker, { inspect }).start();
  for (let count = 0; count < 7000; count++) noise.send({ type: 'tick' });
  const after = recordingOf(messages);
  const saved = recordingOf([]);
  saved.load(parseRecording(recordingText(after, 1), 'saved.json'));
  assert.is(headlineOf(before, 0).verdict.title, 'Not entitled: the server does not know the key');
  for (const recording of [after, saved]) assert.equal(headlineOf(recording, 0), headlineOf(before, 0));
  assert.equal([before.hasDropped, after.hasDropped, saved.hasDropped], [false, true, true]);
});

test("a busy application pushes nothing out of another's history", async () => {
  const { url } = await inspecting({ history: 200 });
  const [quiet, busy] = [connectInspector(url), connectInspector(url)];
  await authorized({}, { inspect: quiet.inspect });
  await quiet.close();
  const noise = createActor(ticker, { inspect: busy.inspect }).start();
  for (let count = 0; count < 1000; count++) noise.send({ type: 'tick' });
  await busy.close();
  const isAllThere = (messages) => runsOf(messages).all.filter(({ endedAt }) => endedAt).length === 2;
  const { all } = runsOf(await (await viewerOf(url)).until(isAllThere));
  assert.equal(
    all.map(({ name, recording }) => [name, recording.hasDropped]),
    [
      ['Sample App', false],
      ['ticker', true],
    ],
  );
});

test('an application that is killed with 9,000 calls queued keeps its last state', async () => {
  const { url } = await inspecting();
  const { inspect, close } = connectInspector(url);
  defer(close);
  const reconnect = { minDelay: 600_000, maxDelay: 600_000 };
  const { session, emulator } = await authorized({}, { inspect, reconnect });
  await Promise.all([nextEvent(session, 'reconnecting'), emulator.faults.drop()]);
  for (let count = 0; count < 9000; count++) session.getOnlineUsersCount({ timeout: 0 }).catch(() => {});
  const hasEnded = (messages) =>
    messages.at(-1)?.type === 'service.stop' && messages.at(-1).sessionId === messages[0].sessionId;
  const early = await viewerOf(url);
  await close();
  for (const messages of [await early.until(hasEnded), await (await viewerOf(url)).until(hasEnded)]) {
    const recording = recordingOf(messages);
    assert.is(verdictIn(recording).title, 'Entitled until it stopped');
    assert.is(recording.steps.at(-1).state, 'backingOff');
  }
});

test('the excerpt stays short however many actors come and go', async () => {
  const { messages, inspect } = feed();
  const { emulator } = await idle();
  for (let count = 0; count < 200; count++) {
    createActor(ticker, { id: `item ${count}`, inspect })
      .start()
      .stop();
    createSession({ ...emulator.options, inspect }).actor.stop();
  }
  const { actors, owners } = recordingOf(through(0, messages));
  assert.equal([owners.length, [...actors.values()].filter(({ chart }) => !chart).length], [10, 50]);
});

test.run();
