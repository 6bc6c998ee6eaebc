import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { decodePacket } from '../../src/protocol/decode-packet.js';
import { suiteOf } from '../support/harness.js';
import * as scripted from '../support/scripted-server.js';

const test = suiteOf('a heap of 256 MB', 400_000);

const MIB = 2 ** 20;
const fill = (unit: string, bytes = 15 * MIB) => unit.repeat(bytes / Buffer.byteLength(unit));
const list = (count: number, item: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => item(index)).join();

/** The value of a field. The outcome is that of a frame whose `levels` it is, and then of one that only carries it. */
const SHAPES: Record<string, [value: () => string, asLevels: string, asExtra: string]> = {
  '2 MiB of zeros': [() => `[${fill('0,', 2 * MIB)}0]`, 'limit_exceeded', 'limit_exceeded'],
  'empty objects': [() => `[${fill('{},')}{}]`, 'limit_exceeded', 'limit_exceeded'],
  'nested lists': [
    () => `[${fill(`${'['.repeat(400)}${']'.repeat(400)},`)}0]`,
    'limit_exceeded',
    'limit_exceeded',
  ],
  'a million keys': [() => `{${list(1e6, (index) => `"k${index}":0`)}}`, 'limit_exceeded', 'limit_exceeded'],
  'zeros, just within the limit': [() => `[${list(65_000, () => '0')}]`, 'protocol_error', 'read'],
  'one string of escapes': [() => `["€${fill('\\n')}"]`, 'read', 'read'],
  'short strings of escapes': [() => `[${list(65_000, () => `"${'\\n'.repeat(21)}"`)}]`, 'read', 'read'],
  'long strings of escapes': [
    () => `[${list(65_000, (index) => `"€${index}${'\\n'.repeat(115)}"`)}]`,
    'read',
    'read',
  ],
  'a key of escapes': [() => `{"${fill('\\t')}":"pro"}`, 'read', 'read'],
  'one number': [() => `0.${fill('1')}`, 'protocol_error', 'read'],
  'long numbers': [() => `[${list(65_000, () => `0.${'1'.repeat(190)}`)}]`, 'protocol_error', 'read'],
};

/** Answers each authorization in its own way, and gives how each ended in a process with a small heap. */
async function outcomes(answers: ((request: scripted.Received) => void)[]) {
  const attempts = answers.length;
  const { initializes, subscribes } = scripted;
  const server = await scripted.startScriptedServer('flat', initializes, subscribes, {
    packet: (request) => request.type === 2 && (answers.shift()(request), true),
  });
  const options = {
    ...scripted.aimedAt(server),
    ...scripted.IDENTITY,
    license: scripted.LICENSE,
    timeout: 0,
  };
  const child = fileURLToPath(new URL('heap-child.ts', import.meta.url));
  const args = ['--max-old-space-size=256', '--import', 'tsx', child, JSON.stringify({ options, attempts })];
  return (await promisify(execFile)(process.execPath, args)).stdout.trim().split('\n');
}

test('no reply kills the process', async () => {
  const answers = Object.values(SHAPES).map(([value]) => (request) => {
    request.reply(`"status":1,"license":"${scripted.LICENSE}","levels":${value()}`);
  });
  assert.equal(
    await outcomes(answers),
    Object.values(SHAPES).map(([, outcome]) => outcome),
  );
});

test('nor does an event, whose long id has it read by the second parser', async () => {
  const answers = Object.values(SHAPES).map(([value]) => (request) => {
    request.peer.event(`"event_type":102,"content":${value()}`);
    request.reply(scripted.LICENSE_FIELDS);
  });
  assert.equal(
    await outcomes(answers),
    Object.values(SHAPES).map(([, , outcome]) => outcome),
  );
});

test('nor does a message in two million fragments', async () => {
  const fragments = Buffer.alloc(6_000_000, Buffer.from([0x00, 1, 0x20]));
  const [outcome] = await outcomes([
    ({ peer }) => peer.tcp.write(Buffer.concat([Buffer.from([0x01, 0]), fragments])),
  ]);
  assert.match(outcome, /^(limit_exceeded|protocol_error)$/);
});

test('65,536 values are read and one more is refused, while commas in a string do not count', () => {
  const frame = (values: number) => `{"id":1,"x":[",,,",${list(values - 3, () => '0')}]}`;
  assert.is(decodePacket('flat', frame(65_536)).id, 1);
  assert.throws(
    () => decodePacket('flat', frame(65_537)),
    ({ code, message }) => code === 'limit_exceeded' && message.includes('65536 values'),
  );
});

test.run();
