import * as assert from 'uvu/assert';
import { createRateLimiter, createSession } from '../../src/index.js';
import { createLicensing, memoryStore } from '../../src/licensing/index.js';
import { settingsOf } from '../../src/licensing/options.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf("licensing's options");

// Nothing here connects.
const OPTIONS = {
  appName: 'app',
  apiKey: 'k'.repeat(21),
  endpoint: 'ws://127.0.0.1:1',
  store: memoryStore(),
};

function refusalOf(create) {
  try {
    create();
  } catch ({ code, message }) {
    assert.is(code, 'invalid_argument');
    return message;
  }
  return assert.unreachable('It was accepted');
}

test("a bad value among the session's options is refused at once, in the session's words", () => {
  for (const more of [
    { limits: { maxMessageBytes: 0 } },
    { limits: { maxQueuedRequests: 1.5 } },
    { rateLimit: { actions: 0 } },
    { rateLimit: { trySpend() {} } },
    { reconnect: { minDelay: 9, maxDelay: 8 } },
    { heartbeat: Promise.resolve({}) },
    { heartbeat: { intervall: 1 } },
    { packetTypes: { getVariables: 1 } },
    { tls: { pins: [] } },
    { proxy: 'socks5://127.0.0.1:1' },
  ]) {
    const options = { ...OPTIONS, ...more };
    assert.is(
      refusalOf(() => createLicensing(options)),
      refusalOf(() => createSession(options)),
    );
  }
});

test("licensing's own options are refused by name", () => {
  const { apiKey, ...keyless } = OPTIONS;
  assert.match(
    refusalOf(() => createLicensing({ ...keyless, api_key: apiKey })),
    'Did you mean apiKey?',
  );
  for (const [more, message] of [
    [{ stayConnected: 'no' }, 'options.stayConnected must be true or false. It is a string.'],
    [
      { stayConnected: false, offlineFor: 9 },
      'options.recheckAfter must be above 0 when stayConnected is false.',
    ],
    [{ license: 7 }, 'options.license must be a string. It is a number.'],
    [{ licence: 'KEY' }, 'options.licence is unknown. Did you mean license?'],
    [{ toString: 1 }, /^options.toString is unknown/],
    [{ retry: { minDelay: 9, maxDelay: 8 } }, 'options.retry must not have a minDelay above its maxDelay.'],
    [{ clientId: 'abc' }, 'options.clientId must be 4 to 64 characters long, not 3.'],
    [{ dialect: 'envelope', apiKey: ' ' }, 'options.apiKey must be at least 1 characters long, not 0.'],
  ]) {
    assert.match(
      refusalOf(() => createLicensing({ ...OPTIONS, ...more })),
      message,
    );
  }
});

test('a blank license is the same as none', () => {
  const licenses = [undefined, '', ' \n', ' MY-KEY\n'].map(
    (license) => settingsOf({ ...OPTIONS, license }).license,
  );
  assert.equal(licenses, [undefined, undefined, undefined, 'MY-KEY']);
});

test('a store and a shared limiter are passed on themselves, and the policy survives JSON', () => {
  const rateLimit = createRateLimiter();
  const { store, session, policy } = settingsOf({ ...OPTIONS, rateLimit, offlineFor: Infinity });
  assert.is(store, OPTIONS.store);
  assert.is(session.rateLimit, rateLimit);
  assert.equal(JSON.parse(JSON.stringify(policy)), policy);
});

test.run();
