import { execFileSync } from 'node:child_process';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('a runtime without Symbol.asyncDispose');

// The real symbol cannot be deleted, so the global is swapped for one that hides it.
const SCRIPT = `
  const real = Symbol;
  const get = (_, name) => (name === 'asyncDispose' ? undefined : real[name]);
  globalThis.Symbol = new Proxy((name) => real(name), { get });
  const { connectSocket } = await import('blazeauth-session/socket');
  const { startEmulator } = await import('blazeauth-session/testing');
  const { startInspector } = await import('blazeauth-session/inspect');
  const emulator = await startEmulator();
  const socket = await connectSocket(emulator.endpoint);
  for (const each of [socket, emulator, await startInspector()]) await each[Symbol.for('Symbol.asyncDispose')]();
  console.log(socket.state);
`;

test('the socket, the emulator and the inspector use the symbol that compilers fall back on', () => {
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', SCRIPT], { encoding: 'utf8' });
  assert.is(output.trim(), 'closed');
});

test.run();
