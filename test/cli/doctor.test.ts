import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import {
  answers,
  initializes,
  offersResumption,
  refusesUpgrade,
  LICENSE,
  LICENSE_FIELDS,
} from '../support/scripted-server.js';
import { DEAD_END, run, served, start } from './command.js';
import { closes, COUNT, examine, findingsOf, on, READS, says, SOUND } from './doctor-patient.js';

const test = suiteOf('the doctor command');

const KEY = ['--license', LICENSE];

test('without a key it only reads, under any numbering, and authorizes nothing', async () => {
  const { code, stderr, verdicts, server, types, json } = await examine('flat', SOUND);
  assert.equal([code, stderr], [0, '']);
  assert.equal(Object.values(verdicts), ['holds', 'holds', 'holds', 'holds', 'untested', 'untested']);
  assert.equal(types, [0, 10, 9, 15, 17, 10, 10, 10]);
  assert.is(server.frames[4], '{"type":17,"id":5,"subscribed":false}');
  assert.equal([server.lookups.length, server.peer.headers['resume-id']], [1, 'resume-0001']);
  assert.is(await server.peer.closed, 1000);
  assert.equal(
    json[0].steps.slice(0, 3).map(({ name }) => name),
    ['lookup', 'connect', 'initialize (packet 0)'],
  );
});

test('it says what authorizing does before it gets that far, and all holds for the emulator', async () => {
  const { emulator, licensed } = await served();
  const release = emulator.faults.hold('initialize');
  const { until, done } = start(['doctor', ...licensed, '--timeout', '0']);
  await until(/activates it and binds it/, 'stderr');
  release();
  const { code, stdout } = await done;
  assert.equal([code, stdout.match(/^ {2}holds /gm)?.length], [0, 6]);
  assert.match(stdout, /read as a Unix time.*: seconds remaining/);
  assert.match(stdout, /Steps\n +\d+ ms {2}lookup[^]*Transcript/);
});

test('it finds a server of the other dialect, and examines it in that one', async () => {
  const { emulator, aim, sample } = await served({ dialect: 'envelope', levelsAs: 'object' });
  const args = ['doctor', ...aim, '--dialect', 'flat', '--json', '--login', sample.login];
  const { code, json } = await run(args, { input: sample.password });
  const { verdicts, details } = findingsOf(json[0]);
  assert.equal(
    [code, Object.values(verdicts)],
    [1, ['fails', 'holds', 'holds', 'untested', 'holds', 'holds']],
  );
  assert.match(details.dialect, 'speaks envelope');
  assert.match(details.levels, 'object');
  assert.equal(
    emulator.packets().map(({ type }) => type),
    [1, 0, 15, 16, 4, 17, 17],
  );
});

test('a server of neither dialect gets nothing but two initializes', async () => {
  const babbles = { packet: ({ peer }) => (peer.socket.send('hello'), true) };
  const { code, failed, types } = await examine('flat', [babbles], KEY);
  assert.equal([code, failed, types], [1, ['dialect'], [0, 1]]);
});

const SHIFTED = [closes(10, 4302), says(9, COUNT), initializes, offersResumption];

test('shifted numbers are found without a write or a delete, and the override is given', async () => {
  const license = says(2, `${LICENSE_FIELDS},"time_left":86400`);
  const { code, failed, verdicts, details, types } = await examine('flat', [...SHIFTED, license], KEY);
  assert.equal(
    [code, failed, verdicts['Resume-Id'], verdicts.time_left],
    [1, ['packet numbers'], 'holds', 'untested'],
  );
  assert.match(details['packet numbers'], /getVariable: 10, .*setPanelEventsSubscription: 16 }/);
  assert.equal(types, [0, 10, 0, 9, 9, 9, 9, 2]);
});

test('under numbers that fit neither guess it stops, and does not authorize', async () => {
  const { failed, types } = await examine('flat', [says(10, '"status":1'), closes(9, 4301), ...SOUND], KEY);
  assert.equal([failed, types], [['packet numbers'], [0, 10, 9]]);
});

test('a subscription under another number is named, and the rest goes on in a new session', async () => {
  const { failed, details, verdicts, server } = await examine('flat', [closes(17, 4301), ...SOUND]);
  assert.equal([failed, verdicts['Resume-Id'], server.lookups.length], [['packet numbers'], 'holds', 2]);
  assert.match(details['packet numbers'], /^Packet 17 .* got close 4301/);
});

test('an envelope server with other statuses and a Resume-Id fails both', async () => {
  const odd = [initializes, offersResumption, says(15, '"status":700'), says(16, '"status":3')];
  assert.equal((await examine('envelope', odd)).failed, ['packet numbers', 'Resume-Id']);
});

test('Resume-Id fails when it is missing, refused after the upgrade or refused before it', async () => {
  const forgets = {
    packet: ({ peer }) => Boolean(peer.headers['resume-id']) && (peer.socket.close(4401), true),
  };
  let handshakes = 0;
  const turnsAway = { upgrade: (tcp) => ++handshakes === 2 && refusesUpgrade(400).upgrade!(tcp) };
  for (const [behaviours, detail] of [
    [[initializes, ...READS], 'no such header'],
    [[forgets, ...SOUND], 'close 4401'],
    [[turnsAway, ...SOUND], 'HTTP 400'],
  ] as const) {
    const { code, failed, details } = await examine('flat', [...behaviours]);
    assert.equal([code, failed], [1, ['Resume-Id']]);
    assert.match(details['Resume-Id'], detail);
  }
});

test('a repeated id that is not answered again fails', async () => {
  const seen = new Set();
  const once = on(10, ({ id, reply, peer }) =>
    seen.has(id) ? peer.socket.close(4300) : seen.add(id) && reply(COUNT),
  );
  assert.equal((await examine('flat', [once, ...SOUND])).failed, ['repeated id']);
});

test('levels that are no strings, and a time_left that stands still, both fail', async () => {
  const fields = `"status":1,"license":"${LICENSE}","levels":{"pro":true},"time_left":86400`;
  const current = on(15, ({ id, reply }) => reply(id > 4 ? fields : '"status":3'));
  const { code, failed } = await examine('flat', [says(2, fields), current, ...SOUND], KEY);
  assert.equal([code, failed], [1, ['levels', 'time_left']]);
});

test('a wrong API key is tried once, and a refused license is reported', async () => {
  const wrongKey = await examine('flat', [answers({ flat: 0 }, '"status":2')], KEY);
  assert.equal([wrongKey.code, wrongKey.verdicts.dialect, wrongKey.types], [1, 'holds', [0]]);
  const refused = await examine('flat', [says(2, '"status":104'), ...SOUND], KEY);
  assert.equal([refused.code, refused.error?.statusName, refused.failed], [1, 'LicensePaused', []]);
});

test('after a rate limit it sends nothing more', async () => {
  const { error, types, failed } = await examine('flat', [
    closes(10, 4201, 'rate limited, 30 seconds left'),
    ...SOUND,
  ]);
  assert.equal([error?.code, error?.retryAfter, types, failed], ['rate_limited', 30_000, [0, 10], []]);
});

test('a server that is silent or not there exits 3, with a report all the same', async () => {
  assert.is((await examine('flat', [], ['--timeout', '0.3'])).code, 3);
  const { code, stdout } = await run([
    'doctor',
    '--api-key',
    'k'.repeat(21),
    '--endpoint',
    `ws://${DEAD_END}/`,
  ]);
  assert.is(code, 3);
  assert.match(stdout, /untested {2}dialect[^]*It stopped early/);
});

test.run();
