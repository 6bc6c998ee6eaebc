import * as assert from 'uvu/assert';
import { DIALECTS, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import {
  ACCOUNT_FIELDS,
  APP_FIELDS,
  CREDENTIALS,
  IDENTITY,
  LICENSE,
  LICENSE_FIELDS,
  scripted,
} from '../support/scripted-server.js';

const test = suiteOf('failing safely');

const UNKNOWN_FIELDS = [
  '"x":0.12345678901234567',
  '"x":123456789012345678901234567890',
  '"x":[1e999,-1E+999,1e-999]',
  String.raw`"x":["\\u",1e999,"\u1e99","\ud800","\""]`,
  '"constructor":1,"my_constructor":{"prototype":2}',
  '"__proto__":{"polluted":true,"status":3,"id":1}',
  '"x":{"id":5,"status":3,"event_type":1}',
  '"hasOwnProperty":null,"toString":1,"":[]',
  `"x":"${'[{'.repeat(2000)}"`,
  `"x":${'['.repeat(100)}${']'.repeat(100)}`,
];

const NOT_PACKETS = {
  flat: ['{"status":1}', ...['null', '-1', '1.5', '"x"', '[1]', 2n ** 64n].map((id) => `{"id":${id}}`)],
  envelope: [
    '{"id":1,"status":1}',
    '{"type":13}',
    '{"payload":{"id":1}}',
    '{"type":"13","payload":{"id":1}}',
    '{"type":13,"payload":[]}',
    '{"type":13,"payload":{}}',
    '{"type":13,"payload":{"id":-1}}',
  ],
};

const GATES = [
  ['connected', 'awaitingInit', APP_FIELDS, (session) => session.initialize(IDENTITY)],
  ['initialized', 'initialized', LICENSE_FIELDS, (session) => session.authorizeByLicense(LICENSE)],
  ['initialized', 'initialized', ACCOUNT_FIELDS, (session) => session.authorizeByCredentials(CREDENTIALS)],
  ['license', 'authorized', LICENSE_FIELDS, (session) => session.getCurrentLicense()],
  ['account', 'authorized', ACCOUNT_FIELDS, (session) => session.getCurrentAccount()],
];

/** Checks that the frame ends a session which would otherwise redial, and the call that is open in it. */
async function assertFatal(dialect, frame, expected, options = {}) {
  const { server, session } = await scripted(dialect, 'license', { reconnect: true, ...options });
  const shutdown = nextEvent(session, 'shutdown');
  const call = session.getVariable('motd');
  server.peer.socket.send(...[frame].flat());
  await rejection(call, { retryable: false, ...expected });
  assert.is((await shutdown).error.code, expected.code);
  assert.equal([session.state, session.hasLevel('pro')], ['closed', false]);
  await server.until(() => server.openLinks === 0);
}

for (const dialect of DIALECTS) {
  test(`${dialect}: unknown fields are ignored in replies and events, whatever they hold`, async () => {
    const { server, session, answer } = await scripted(dialect, 'initialized');
    const events = record(session, 'panel');
    for (const fields of UNKNOWN_FIELDS) {
      server.peer.event(`${fields},"event_type":900`);
      assert.is(await answer(session.getVariable('motd'), `${fields},"status":1,"content":"hi"`), 'hi');
    }
    assert.is(events.length, UNKNOWN_FIELDS.length);
    assert.is({}.polluted, undefined);
  });

  test(`${dialect}: a reply of the wrong shape fails only its call, and names the field`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    for (const [call, fields, message] of [
      [() => session.getVariable('motd'), '', /content/],
      [() => session.getVariable('motd'), ',"content":5', /content/],
      [() => session.getSessionValue('k'), ',"value":null', /value/],
      [() => session.getOnlineUsersCount(), ',"online_users_count":-1', /online_users_count/],
      [() => session.getFileMetadata('a.bin'), ',"size":1,"transfer_count":0', /checksum/],
      [() => session.authorizeByLicense(LICENSE), ',"levels":["pro"]', /field license/],
      [() => session.authorizeByCredentials(CREDENTIALS), ',"login":"alice","levels":7', /levels/],
    ]) {
      await rejection(answer(call(), `"status":1${fields}`), { code: 'protocol_error', message });
    }
    assert.equal([session.state, session.entitlement.status], ['initialized', 'none']);
  });

  test(`${dialect}: initialize, authorize and the current user need an explicit status 1`, async () => {
    for (const [stage, state, fields, call] of GATES) {
      const { session, answer } = await scripted(dialect, stage);
      for (const status of ['', ...['0', 'null', 'true', '"1"', '[1]'].map((json) => `"status":${json},`)]) {
        await rejection(answer(call(session), fields.replace('"status":1,', status)), {
          code: 'protocol_error',
        });
        assert.is(session.state, state);
      }
      await answer(call(session), fields);
    }
  });

  test(`${dialect}: a refusal that carries levels grants nothing`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    for (const status of [103, 999]) {
      const fields = LICENSE_FIELDS.replace('"status":1', `"status":${status}`);
      await rejection(answer(session.authorizeByLicense(LICENSE), fields), { status });
      assert.equal([session.state, session.hasLevel('pro')], ['initialized', false]);
    }
  });

  test(`${dialect}: a frame that is not a packet ends the session for good`, async () => {
    const common = ['', 'hello', '<html>', '{"id":1', 'null', '7', '[]', Buffer.from('{"id":1}')];
    for (const frame of [...common, ...NOT_PACKETS[dialect]]) {
      await assertFatal(dialect, frame, { code: 'protocol_error', message: /not a packet/ });
    }
  });

  test(`${dialect}: a frame nested a million deep is refused without overflowing the stack`, async () => {
    for (const [open, close] of ['[]', ['{"a":', '}']]) {
      const frame = `{"id":18446744073709551615,"x":${open.repeat(1e6)}1${close.repeat(1e6)}}`;
      await assertFatal(dialect, frame, { code: 'protocol_error', message: /nests/ });
    }
  });
}

test('text that is not UTF-8 ends the session', async () => {
  await assertFatal('flat', [Buffer.from([0xc3, 0x28]), { binary: false }], { code: 'protocol_error' });
});

test('a message one byte over the limit ends the session, and one at the limit is read', async () => {
  const options = { limits: { maxMessageBytes: 1000 } };
  const frame = (bytes) => '{"id":18446744073709551615,"event_type":900}'.padEnd(bytes);
  await assertFatal('flat', frame(1001), { code: 'limit_exceeded', message: /maxMessageBytes/ }, options);
  const { server, session } = await scripted('flat', 'initialized', options);
  server.peer.socket.send(frame(1000));
  assert.is((await nextEvent(session, 'panel')).type, 900);
});

test('a frame that announces more than 16 MiB is refused before its bytes come', async () => {
  const { server, session } = await scripted('flat', 'initialized');
  server.peer.tcp.write(Buffer.from('817f0000000001000001', 'hex'));
  assert.is((await nextEvent(session, 'shutdown')).error.code, 'limit_exceeded');
});

test('a reply without a status succeeds in the envelope dialect only', async () => {
  const { session, answer } = await scripted('envelope', 'initialized');
  assert.is(await answer(session.getVariable('motd'), '"content":"hi"'), 'hi');
  const flat = await scripted('flat', 'initialized');
  await rejection(flat.answer(flat.session.getVariable('motd'), '"content":"hi"'), {
    code: 'protocol_error',
  });
});

test("an envelope of an unknown type, or of another operation's, fails only its call", async () => {
  const { server, session } = await scripted('envelope', 'initialized');
  for (const [type, code] of [
    [99, 'unsupported'],
    [16, 'protocol_error'],
  ]) {
    const call = session.authorizeByLicense(LICENSE);
    const { id, peer } = await server.next();
    peer.socket.send(`{"type":${type},"payload":{"id":${id},${LICENSE_FIELDS}}}`);
    await rejection(call, { code });
    assert.is(session.state, 'initialized');
  }
});

test('an unasked envelope of an unknown type is reported as an error event, and the session goes on', async () => {
  const { server, session } = await scripted('envelope', 'initialized');
  server.peer.socket.send('{"type":99,"payload":{}}');
  assert.is((await nextEvent(session, 'error')).code, 'unsupported');
  await session.ping();
});

test.run();
