import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { BlazeauthError } from '../../src/index.js';
import { readBalancerAnswer } from '../../src/protocol/balancer.js';
import { closeError } from '../../src/protocol/close-codes.js';
import { operations } from '../../src/protocol/operations.js';
import { readPanelEvent } from '../../src/protocol/panel-events.js';
import { retryAfterOf } from '../../src/base/http-status.js';
import { readReply } from '../../src/protocol/read-reply.js';
import { suiteOf } from '../support/harness.js';
import { SEEDED, dialects, jsonTexts, jsonValues } from './arbitrary.js';

const test = suiteOf('reading what the server says');

const NOW = 2e12;

const isText = (value) => typeof value === 'string';
const isCount = (value) => Number.isSafeInteger(value) && value >= 0;
const isDateOrNull = (value) => value === null || Number.isFinite(value.getTime());
const isHolding = ({ levels, comment, ipAddress, expiresAt }) =>
  levels.every(isText) &&
  [comment, ipAddress].every((text) => text === null || isText(text)) &&
  isDateOrNull(expiresAt);

const holding = { levels: ['pro'], comment: '', ip_address: '', time_left: 1 };

// For each reader, a sound reply and what its result must be like.
const REPLIES = {
  initialize: [{ app_name: '', app_version: '' }, ({ name, version }) => isText(name) && isText(version)],
  authorizeByLicense: [{ license: '', ...holding }, (result) => isText(result.key) && isHolding(result)],
  authorizeByCredentials: [
    { login: '', license_required: true, ...holding },
    (result) => isText(result.login) && typeof result.licenseRequired === 'boolean' && isHolding(result),
  ],
  getFileMetadata: [
    { checksum: '', size: 1, transfer_count: 1, last_transferred_at: 1 },
    ({ checksum, size, transferCount, lastTransferredAt }) =>
      isText(checksum) && isCount(size) && isCount(transferCount) && isDateOrNull(lastTransferredAt),
  ],
  getOnlineUsersCount: [{ online_users_count: 1 }, isCount],
  getVariable: [{ content: '' }, isText],
  getSessionValue: [{ value: '' }, isText],
};

/** The result, or the error, which must be one of ours. */
function outcomeOf(read) {
  try {
    return { result: read() };
  } catch (error) {
    assert.instance(error, BlazeauthError);
    return { error };
  }
}

function reply(dialect, name, fields) {
  const wire = { dialect, packetTypes: {}, hasPingFrames: true };
  const request = { name, operation: operations[name], type: operations[name].types[dialect], fields: {} };
  return outcomeOf(() => readReply(wire, request, { id: 1, type: undefined, fields }, NOW));
}

for (const [name, [sound, isWellTyped]] of Object.entries(REPLIES)) {
  test(`${name}: with anything in any field, the result is well typed or the error names the field`, () => {
    assert.ok(isWellTyped(reply('flat', name, { status: 1, ...sound }).result));
    const property = fc.property(dialects, fc.option(jsonValues, { nil: undefined }), (dialect, value) => {
      for (const field of Object.keys(sound)) {
        const { result, error } = reply(dialect, name, { status: 1, ...sound, [field]: value });
        assert.ok(
          error ? error.code === 'protocol_error' && error.message.includes(field) : isWellTyped(result),
          field,
        );
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 400 });
  });
}

test('no status but the number 1 initializes or authorizes, and any wait is a length of time', () => {
  const names = fc.constantFrom('initialize', 'authorizeByLicense', 'authorizeByCredentials');
  const statuses = fc.oneof(jsonValues, fc.nat(10));
  const property = fc.property(dialects, names, statuses, jsonValues, (dialect, name, status, wait) => {
    const { error } = reply(dialect, name, { ...REPLIES[name][0], status, retry_after: wait });
    assert.is(error === undefined, status === 1);
    assert.ok(
      error?.retryAfter === undefined || (Number.isFinite(error.retryAfter) && error.retryAfter >= 0),
    );
  });
  fc.assert(property, SEEDED);
});

test('a panel event has a number, a name and only strings in its content, or is no event', () => {
  const property = fc.property(dialects, jsonValues, jsonValues, (dialect, type, content) => {
    const event = readPanelEvent(dialect, { event_type: type, content });
    assert.is(event !== undefined, typeof type === 'number');
    if (!event) return;
    assert.ok([event.name, ...Object.values(event.content)].every(isText));
    assert.is(Object.getPrototypeOf(event.content), Object.prototype);
  });
  fc.assert(property, SEEDED);
});

test("an HTTPS balancer's answer is a wss:// endpoint as given, or a printable balancer error", () => {
  const urls = fc.constantFrom('wss://127.0.0.1/a', 'WSS://127.0.0.1', 'ws://127.0.0.1', 'https://127.0.0.1');
  const shaped = fc.record(
    {
      endpoint: fc.oneof(urls, jsonValues),
      location: jsonValues,
      error_code: jsonValues,
      error_message: jsonValues,
    },
    { requiredKeys: [] },
  );
  const bodies = fc.oneof(fc.string({ unit: 'binary' }), jsonTexts, shaped.map(JSON.stringify));
  const property = fc.property(fc.constantFrom(200, 404, 503), bodies, (status, body) => {
    const { result, error } = outcomeOf(() =>
      readBalancerAnswer('https://127.0.0.1', { status, body }, String),
    );
    if (error) return error.code === 'balancer' && !/\p{Cc}/u.test(error.message);
    assert.equal([status, result.endpoint], [200, JSON.parse(body).endpoint]);
    return /^wss:/i.test(result.endpoint) && (result.location === null || isText(result.location));
  });
  fc.assert(property, SEEDED);
});

test('any close reason gives a printable message, and any Retry-After a length of time or nothing', () => {
  const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }), jsonTexts);
  const property = fc.property(fc.constantFrom(1000, 4100, 4201, 4999), texts, (code, text) => {
    assert.not.match(closeError(code, text, true).message, /\p{Cc}/u);
    const wait = retryAfterOf(text, NOW) ?? 0;
    return Number.isFinite(wait) && wait >= 0;
  });
  fc.assert(property, SEEDED);
});

test.run();
