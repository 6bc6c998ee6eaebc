import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { decodePacket } from '../../src/protocol/decode-packet.js';
import { CLI } from '../cli/command.js';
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

const SMALL_HEAP = '--max-old-space-size=256';

type Answer = (request: scripted.Received) => void;

const withLevels = (value: () => string) => (request: scripted.Received) =>
  request.reply(`"status":1,"license":"${scripted.LICENSE}","levels":${value()}`);

function serverWith(answers: Answer[], ...behaviours: scripted.Behaviour[]) {
  return scripted.startScriptedServer('flat', ...behaviours, scripted.initializes, scripted.subscribes, {
    packet: (request) => request.type === 2 && (answers.shift()(request), true),
  });
}

/** Answers each authorization in its own way, and gives how each ended in a process with a small heap. */
async function outcomes(answers: Answer[], use = 'session', ...behaviours: scripted.Behaviour[]) {
  const attempts = answers.length;
  const server = await serverWith(answers, ...behaviours);
  const options = {
    ...scripted.aimedAt(server),
    ...(use === 'socket' && { endpoint: server.endpoint }),
    ...scripted.IDENTITY,
    license: scripted.LICENSE,
    timeout: 0,
  };
  const child = fileURLToPath(new URL('heap-child.ts', import.meta.url));
  const args = [SMALL_HEAP, '--import', 'tsx', child, JSON.stringify({ use, options, attempts })];
  return (await promisify(execFile)(process.execPath, args)).stdout.trim().split('\n');
}

test('no reply kills the process', async () => {
  const answers = Object.values(SHAPES).map(([value]) => withLevels(value));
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

test('nor do the largest levels, which licensing compares, checks and stores', async () => {
  const shapes = ['empty objects', 'one string of escapes', 'long strings of escapes'].map(
    (name) => SHAPES[name],
  );
  const answers = shapes.map(([value]) => withLevels(value));
  assert.equal(await outcomes(answers, 'licensing'), ['limit_exceeded', 'read', 'read']);
});

test('nor do a million pings from a server that reads no pong', async () => {
  const pings = Buffer.alloc(2_000_000, Buffer.from([0x89, 0]));
  const flood = ({ peer }) => {
    peer.socket.pause();
    // The first pongs fill the system's buffers, so that the rest stay in the client.
    for (let count = 0; count < 100_000; count++) peer.socket.ping('x'.repeat(125));
    peer.tcp.write(pings);
    peer.socket.send('done');
  };
  assert.equal(await outcomes([flood], 'socket'), ['connection_lost']);
});

test('nor does an answer of the balancer', async () => {
  const endless = (response) => {
    const write = () => response.write(fill('[{},', MIB));
    response.on('drain', write);
    write();
  };
  const packed = gzipSync(fill('{},', 300 * MIB), { level: 1 });
  const pages = [
    endless,
    (response) => response.writeHead(200, { 'Content-Encoding': 'gzip' }).end(packed),
    (response) => response.end(`{"error_code":7,"error_message":"${fill('\\n')}"}`),
  ];
  const lookup = (response) => (pages.shift()(response), true);
  assert.equal(await outcomes([...pages], 'session', { lookup }), ['balancer', 'balancer', 'balancer']);
});

test('nor does what a window posts over the bridge', async () => {
  assert.equal(await outcomes([() => {}], 'bridge'), ['invalid_argument']);
});

/** Runs the command with a small heap, and gives its exit code, or the signal that killed it. */
async function command(server: scripted.ScriptedServer, ...args: string[]) {
  const { apiKey, clientId } = scripted.IDENTITY;
  const aim = ['--endpoint', server.endpoint, '--api-key', apiKey, '--client-id', clientId];
  const child = spawn(process.execPath, [SMALL_HEAP, CLI, ...args, ...aim], { stdio: 'ignore' });
  const [code, signal] = await once(child, 'exit');
  return code ?? signal;
}

test('nor does a frame that the doctor describes', async () => {
  const fields = `"status":1,"app_name":${SHAPES['empty objects'][0]()}`;
  const server = await scripted.startScriptedServer('flat', scripted.answers({ flat: 0 }, fields));
  assert.type(await command(server, 'doctor'), 'number');
});

test('nor does a variable of control characters, which the command escapes', async () => {
  const fields = `"status":1,"content":"€${fill('\x7f')}"`;
  const server = await serverWith([], {
    packet: (request) => /motd/.test(request.text) && !request.reply(fields),
  });
  assert.equal(
    [await command(server, 'var', 'motd'), await command(server, 'var', 'motd', '--json')],
    [0, 0],
  );
});

test('nor does a frame that the emulator reads', async () => {
  const program = `
    import { connectSocket } from 'blazeauth-session/socket';
    import { startEmulator } from 'blazeauth-session/testing';
    const emulator = await startEmulator();
    for (const [unit, count] of [['{},', 5e6], ['[', 7e6]]) {
      const socket = await connectSocket(emulator.endpoint);
      await socket.sendText('{"type":0,"id":9007199254740993,"x":[' + unit.repeat(count) + '0]}');
      console.log((await socket.read()).kind);
    }
    await emulator.close();`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    SMALL_HEAP,
    '--input-type=module',
    '-e',
    program,
  ]);
  assert.is(stdout, 'close\nclose\n');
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
