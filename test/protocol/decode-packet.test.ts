import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { BlazeauthError } from '../../src/index.js';
import { decodePacket } from '../../src/protocol/decode-packet.js';
import { encodePacket } from '../../src/protocol/dialect.js';
import { suiteOf } from '../support/harness.js';
import { SEEDED, dialects, jsonTexts } from './arbitrary.js';

const test = suiteOf('decoding a frame');

const MAX_ID = 2n ** 64n - 1n;
const near = (edge) => fc.bigInt(edge - 5n, edge);
const ids = fc.oneof(fc.bigInt(0n, MAX_ID), near(5n), near(2n ** 53n + 2n), near(MAX_ID));

const frameOf = (dialect, body) => (dialect === 'flat' ? body : `{"type":13,"payload":${body}}`);
const isRefusal = (error) => error instanceof BlazeauthError && error.code === 'protocol_error';

function assertPacketOrRefusal(dialect, text) {
  let packet;
  try {
    packet = decodePacket(dialect, text);
  } catch (error) {
    return assert.ok(isRefusal(error), error);
  }
  const message = JSON.parse(text);
  assert.equal(JSON.stringify(packet.fields), JSON.stringify(dialect === 'flat' ? message : message.payload));
  if (dialect === 'flat' || packet.id !== undefined)
    assert.ok(BigInt(packet.id) >= 0n && BigInt(packet.id) <= MAX_ID);
}

test('any text is a packet or a protocol error', () => {
  const texts = fc.oneof(fc.string({ unit: 'binary' }), jsonTexts);
  fc.assert(fc.property(dialects, texts, assertPacketOrRefusal), SEEDED);
});

test('a frame with anything for its id, or with a piece cut out, is a packet or a protocol error', () => {
  const property = fc.property(dialects, jsonTexts, fc.nat(60), fc.nat(3), (dialect, json, at, length) => {
    assertPacketOrRefusal(dialect, frameOf(dialect, `{"id":${json}}`));
    const whole = frameOf(dialect, `{"id":${MAX_ID},"x":${json}}`);
    assertPacketOrRefusal(dialect, whole.slice(0, at) + whole.slice(at + length));
  });
  fc.assert(property, SEEDED);
});

test('every uint64 is read exactly, as a number or a string, whatever stands around it', () => {
  const quotes = fc.constantFrom('', '"');
  const property = fc.property(dialects, ids, quotes, jsonTexts, jsonTexts, (dialect, id, quote, a, b) => {
    const packet = decodePacket(dialect, frameOf(dialect, `{"a":${a},"id": ${quote}${id}${quote},"b":${b}}`));
    assert.is(packet.id, id < 2n ** 53n ? Number(id) : String(id));
  });
  fc.assert(property, SEEDED);
});

test('a whole number outside uint64 is no id', () => {
  const outside = fc.oneof(near(MAX_ID + 6n), near(-1n), fc.bigInt(MAX_ID + 1n, 10n ** 40n));
  const property = fc.property(dialects, outside, (dialect, id) => {
    for (const json of [id, `"${id}"`]) {
      assert.throws(() => decodePacket(dialect, frameOf(dialect, `{"id":${json}}`)), isRefusal);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test('512 levels of nesting are read and 513 are refused, while brackets in a string do not count', () => {
  const nested = (depth) => `{"id":${MAX_ID},"x":${'['.repeat(depth - 1)}"\\"[[{"${']'.repeat(depth - 1)}}`;
  assert.is(decodePacket('flat', nested(512)).id, String(MAX_ID));
  assert.throws(() => decodePacket('flat', nested(513)), isRefusal);
});

test('no text that a caller passes can change the shape of its packet', () => {
  const property = fc.property(dialects, fc.maxSafeNat(), jsonTexts, (dialect, id, value) => {
    const message = JSON.parse(encodePacket(dialect, 12, id, { value }));
    assert.equal(
      message,
      dialect === 'flat' ? { type: 12, id, value } : { type: 12, payload: { id, value } },
    );
  });
  fc.assert(property, SEEDED);
});

test.run();
