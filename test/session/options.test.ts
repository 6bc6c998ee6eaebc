import * as assert from 'uvu/assert';
import { BlazeauthError, createRateLimiter, createSession, createSessionMachine } from '../../src/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('options');

// Nothing here connects.
const endpoint = 'ws://127.0.0.1:1';

const BAD = {
  dialect: ['Flat', null],
  balancerUrl: ['', 'balancer', endpoint, 5],
  endpoint: ['', '127.0.0.1:1', 'http://127.0.0.1:1'],
  timeout: [-1, NaN, '5000', null],
  grace: [-1, '1'],
  resume: ['yes', 0],
  reconnect: [
    'no',
    { attempts: -1 },
    { attempts: 1.5 },
    { minDelay: 9, maxDelay: 8 },
    { maxDelay: Infinity },
  ],
  heartbeat: [5000, { interval: 0 }, { timeout: NaN }],
  rateLimit: [60, { actions: 0 }, { window: 0 }],
  limits: [5, { maxMessageBytes: 0 }, { maxQueuedRequests: -1 }, { maxDownloadBytes: '1' }],
  packetTypes: [5, null, { getVariables: 1 }, { constructor: 1 }, { getVariable: -1 }, { getVariable: '1' }],
  inspect: [true, {}],
  clock: [Date, { setTimeout }],
  tls: [true, { pins: [] }],
  proxy: ['proxy', 5],
};

const refusal = (name) => (error) =>
  error instanceof BlazeauthError && error.code === 'invalid_argument' && error.message.includes(name);

for (const [name, values] of Object.entries(BAD)) {
  test(`a bad ${name} is refused at once, by name`, () => {
    for (const value of values) {
      for (const create of [createSession, createSessionMachine]) {
        assert.throws(() => create({ endpoint, [name]: value }), refusal(name), JSON.stringify(value));
      }
    }
  });
}

test('a misspelt setting inside an option is refused rather than ignored', () => {
  for (const name of ['reconnect', 'heartbeat', 'rateLimit', 'limits']) {
    assert.throws(() => createSession({ endpoint, [name]: { atempts: 3 } }), refusal('atempts'));
  }
});

test('options that are no object are refused', () => {
  for (const options of [null, endpoint, 5]) assert.throws(() => createSession(options), refusal('options'));
  assert.throws(() => createRateLimiter({ actions: 0 }), refusal('actions'));
});

test('undefined means the default, and the edges of each range are accepted', () => {
  for (const options of [
    Object.fromEntries(Object.keys(BAD).map((name) => [name, undefined])),
    { timeout: 0, grace: 0, reconnect: { attempts: 0, minDelay: 0, maxDelay: 0 } },
    { timeout: Infinity, grace: Infinity, reconnect: { attempts: Infinity } },
    { reconnect: true, heartbeat: true, rateLimit: createRateLimiter(), packetTypes: { ping: 0 } },
  ]) {
    assert.is(createSession(Object.freeze({ ...options, endpoint })).state, 'idle');
  }
});

test('a new session is idle and holds no timer or socket', () => {
  const before = process.getActiveResourcesInfo();
  const { state, isConnected, entitlement, ticket } = createSession({ endpoint });
  assert.equal(process.getActiveResourcesInfo(), before);
  assert.equal([state, isConnected, ticket], ['idle', false, null]);
  assert.equal(entitlement, { status: 'none', levels: [], expiresAt: null });
});

test('on() refuses an unknown event, and a listener that is no function', () => {
  const session = createSession({ endpoint });
  assert.throws(() => session.on('close', () => {}), refusal('shutdown'));
  assert.throws(() => session.on('constructor', () => {}), refusal('shutdown'));
  assert.throws(() => session.on('state'), refusal('function'));
});

test.run();
