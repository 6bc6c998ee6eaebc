import * as assert from 'uvu/assert';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { APP_FIELDS, IDENTITY, scripted } from '../support/scripted-server.js';

const test = suiteOf('the wire of each operation');

const OK = '"status":1';
const HOLDING = '"levels":["pro","beta"],"comment":"note","ip_address":"192.0.2.1","time_left":4102444800';
const holding = {
  levels: ['pro', 'beta'],
  comment: 'note',
  ipAddress: '192.0.2.1',
  expiresAt: new Date('2100-01-01T00:00:00Z'),
};
const license = { reply: `${OK},"license":"KEY-0001",${HOLDING}`, result: { key: 'KEY-0001', ...holding } };
const account = {
  reply: `${OK},"login":"alice","license_required":true,${HOLDING}`,
  result: { login: 'alice', licenseRequired: true, ...holding },
};

// `#` stands for the id.
const EXCHANGES = {
  initialize: {
    stage: 'connected',
    call: (session) => session.initialize(IDENTITY),
    flat: '{"type":0,"id":#,"websocket_api_key":"key-of-21-characters!","client_id":"test-device"}',
    envelope:
      '{"type":1,"payload":{"id":#,"socket_api_key":"key-of-21-characters!","client_id":"test-device"}}',
    reply: APP_FIELDS,
    result: { name: 'Editor', version: '2.1' },
  },
  'createAccount with a login': {
    call: (session) => session.createAccount({ login: 'alice', password: 'pw' }),
    flat: '{"type":1,"id":#,"login":"alice","password":"pw","credentials_type":0}',
    envelope: '{"type":2,"payload":{"id":#,"login":"alice","password":"pw","credentials_type":0}}',
  },
  'createAccount with every field': {
    call: (session) =>
      session.createAccount({ email: 'a@b.c', password: 'pw', license: 'KEY-01', comment: 'hi' }),
    flat: '{"type":1,"id":#,"login":"a@b.c","password":"pw","credentials_type":1,"license":"KEY-01","comment":"hi"}',
    envelope:
      '{"type":2,"payload":{"id":#,"login":"a@b.c","password":"pw","credentials_type":1,"license":"KEY-01","comment":"hi"}}',
  },
  authorizeByLicense: {
    call: (session) => session.authorizeByLicense('KEY-0001'),
    flat: '{"type":2,"id":#,"license":"KEY-0001"}',
    envelope: '{"type":3,"payload":{"id":#,"license":"KEY-0001"}}',
    ...license,
  },
  'authorizeByCredentials with a login': {
    call: (session) => session.authorizeByCredentials({ login: 'alice', password: 'pw' }),
    flat: '{"type":3,"id":#,"login":"alice","password":"pw","credentials_type":0}',
    envelope: '{"type":4,"payload":{"id":#,"login":"alice","password":"pw","credentials_type":0}}',
    ...account,
  },
  'authorizeByCredentials with an email and a license': {
    call: (session) => session.authorizeByCredentials({ email: 'a@b.c', password: 'pw', license: 'KEY-01' }),
    flat: '{"type":3,"id":#,"login":"a@b.c","password":"pw","credentials_type":1,"license":"KEY-01"}',
    envelope:
      '{"type":4,"payload":{"id":#,"login":"a@b.c","password":"pw","credentials_type":1,"license":"KEY-01"}}',
    ...account,
  },
  linkLicense: {
    stage: 'account',
    call: (session) => session.linkLicense('KEY-0002'),
    flat: '{"type":4,"id":#,"license":"KEY-0002"}',
    envelope: '{"type":5,"payload":{"id":#,"license":"KEY-0002"}}',
  },
  logout: {
    stage: 'license',
    call: (session) => session.logout(),
    flat: '{"type":5,"id":#}',
    envelope: '{"type":6,"payload":{"id":#}}',
  },
  blacklist: {
    call: (session) => session.blacklist(),
    flat: '{"type":6,"id":#}',
    envelope: '{"type":7,"payload":{"id":#}}',
  },
  'blacklist with a comment': {
    call: (session) => session.blacklist('tampered'),
    flat: '{"type":6,"id":#,"comment":"tampered"}',
    envelope: '{"type":7,"payload":{"id":#,"comment":"tampered"}}',
  },
  getFileMetadata: {
    call: (session) => session.getFileMetadata('a.bin'),
    flat: '{"type":9,"id":#,"filename":"a.bin"}',
    envelope: '{"type":11,"payload":{"id":#,"filename":"a.bin"}}',
    reply: `${OK},"checksum":"ab12","size":5000000000,"transfer_count":3,"last_transferred_at":1700000000`,
    result: { checksum: 'ab12', size: 5e9, transferCount: 3, lastTransferredAt: new Date(1.7e12) },
  },
  getOnlineUsersCount: {
    call: (session) => session.getOnlineUsersCount(),
    flat: '{"type":10,"id":#}',
    envelope: '{"type":12,"payload":{"id":#}}',
    reply: `${OK},"online_users_count":42`,
    result: 42,
  },
  getVariable: {
    call: (session) => session.getVariable('motd'),
    flat: '{"type":11,"id":#,"name":"motd"}',
    envelope: '{"type":13,"payload":{"id":#,"name":"motd"}}',
    reply: `${OK},"content":""`,
    result: '',
  },
  setSessionValue: {
    call: (session) => session.setSessionValue('k', '"é"\n'),
    flat: String.raw`{"type":12,"id":#,"key":"k","value":"\"é\"\n","ttl":0}`,
    envelope: String.raw`{"type":14,"payload":{"id":#,"key":"k","value":"\"é\"\n","ttl":0}}`,
  },
  'setSessionValue with a ttl': {
    call: (session) => session.setSessionValue('k', 'v', { ttl: 60, timeout: 0 }),
    flat: '{"type":12,"id":#,"key":"k","value":"v","ttl":60}',
    envelope: '{"type":14,"payload":{"id":#,"key":"k","value":"v","ttl":60}}',
  },
  getSessionValue: {
    call: (session) => session.getSessionValue('k'),
    flat: '{"type":13,"id":#,"key":"k"}',
    envelope: '{"type":15,"payload":{"id":#,"key":"k"}}',
    reply: `${OK},"value":"v"`,
    result: 'v',
  },
  deleteSessionValue: {
    call: (session) => session.deleteSessionValue('k'),
    flat: '{"type":14,"id":#,"key":"k"}',
    result: true,
  },
  getCurrentLicense: {
    stage: 'license',
    call: (session) => session.getCurrentLicense(),
    flat: '{"type":15,"id":#}',
    envelope: '{"type":16,"payload":{"id":#}}',
    ...license,
  },
  getCurrentAccount: {
    stage: 'account',
    call: (session) => session.getCurrentAccount(),
    flat: '{"type":16,"id":#}',
    envelope: '{"type":17,"payload":{"id":#}}',
    ...account,
  },
  subscribing: {
    call: (session) => session.setPanelEventsSubscription(true),
    flat: '{"type":17,"id":#,"subscribed":true}',
  },
  unsubscribing: {
    call: (session) => session.setPanelEventsSubscription(false),
    flat: '{"type":17,"id":#,"subscribed":false}',
  },
};

for (const [name, { stage = 'initialized', call, reply = OK, result, ...frames }] of Object.entries(
  EXCHANGES,
)) {
  for (const dialect of DIALECTS.filter((dialect) => dialect in frames)) {
    test(`${dialect}: ${name} sends its packet and reads the reply`, async () => {
      const { server, session } = await scripted(dialect, stage);
      const outcome = call(session);
      const request = await server.next();
      request.reply(reply);
      assert.equal(await outcome, result);
      assert.is(request.text, frames[dialect].replace('#', request.id));
    });
  }
}

test('envelope: deleting is unsupported, subscribing succeeds, and neither sends a packet', async () => {
  const { server, session } = await scripted('envelope', 'initialized');
  await rejection(session.deleteSessionValue('k'), { code: 'unsupported', message: /envelope/ });
  await session.setPanelEventsSubscription(true);
  await session.ping();
  assert.equal(server.unhandled, []);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: keys lose the space around them, and a password keeps it`, async () => {
    const { server, session, answer } = await scripted(dialect, 'connected');
    await answer(session.initialize({ ...IDENTITY, apiKey: ` ${IDENTITY.apiKey}\r\n` }), APP_FIELDS);
    const credentials = { login: 'alice', password: ' e\u0301\n', license: '\u00a0KEY-01 ' };
    await answer(session.createAccount(credentials), OK);
    await answer(session.authorizeByLicense('\ufeff\tKEY-0001 \n'), license.reply);
    assert.match(server.frames[0], '_api_key":"key-of-21-characters!"');
    assert.match(server.frames[1], '"password":" e\u0301\\n","credentials_type":0,"license":"KEY-01"');
    assert.match(server.frames[2], '"license":"KEY-0001"');
  });
}

test('packetTypes changes the numbers that it names, and no others', async () => {
  const { server, session, answer } = await scripted('flat', 'initialized', {
    packetTypes: { getVariable: 0x40 },
  });
  await answer(session.getVariable('motd'), `${OK},"content":""`);
  await answer(session.deleteSessionValue('k'), OK);
  assert.match(server.frames[1], '{"type":64,');
  assert.match(server.frames[2], '{"type":14,');
});

test('packetTypes can give the envelope a packet that it lacks', async () => {
  const packetTypes = { deleteSessionValue: 19 };
  const { server, session, answer } = await scripted('envelope', 'initialized', { packetTypes });
  assert.is(await answer(session.deleteSessionValue('k'), OK), true);
  assert.match(server.frames[1], /^{"type":19,"payload":{"id":\d+,"key":"k"}}$/);
});

test.run();
