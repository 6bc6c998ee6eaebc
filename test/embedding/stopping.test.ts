import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { selectEntitlement, selectState, sessionOf } from '../../src/index.js';
import { record, rejection, suiteOf } from '../support/harness.js';
import { run, signedIn, wired } from './embedded.js';

const test = suiteOf('stopping the actor');

async function authorizedSession(server = {}) {
  const { emulator, machine, signIn } = await wired(server);
  const actor = run(machine);
  await signedIn(actor, signIn);
  return { emulator, actor, session: sessionOf(actor) };
}

test('stopped in any state, it leaves no timer or socket, and XState has nothing to warn of', async () => {
  const { emulator, identity } = await wired();
  const program = fileURLToPath(new URL('stop-in-state.mjs', import.meta.url));
  const settings = JSON.stringify({ options: emulator.options, identity, license: emulator.sample.license });
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--conditions=development', program, settings],
    { timeout: 50_000 },
  );
  const lines = stdout.trim().split('\n');
  assert.equal([lines.pop(), new Set(lines).size, stderr], ['0 timers', 10, '']);
});

test('the server gets a close frame, and the stopped snapshot entitles to nothing', async () => {
  const { emulator, actor } = await authorizedSession();
  actor.stop();
  const { code, by } = await emulator.waitFor({ kind: 'close' });
  assert.equal([code, by], [1000, 'client']);
  assert.equal(
    [selectState(actor.getSnapshot()), selectEntitlement(actor.getSnapshot()).status],
    ['closed', 'none'],
  );
});

test('calls, downloads and iterators all end, and the facade announces it once', async () => {
  const { emulator, actor, session } = await authorizedSession();
  const shutdowns = record(session, 'shutdown');
  emulator.faults.hold('getVariable');
  emulator.faults.file({ stallAt: 1000 });
  const work = [session.getVariable('motd'), session.download(emulator.sample.file)];
  const event = session.panelEvents().next();
  await emulator.waitFor({ kind: 'file' });

  actor.stop();
  await Promise.all(work.map((promise) => rejection(promise, { code: 'shutdown' })));
  assert.is((await event).done, true);
  assert.equal(shutdowns, [{ code: null, reason: '' }]);
});

test('a connect under way rejects, and the answer to its lookup opens no socket', async () => {
  const { emulator, machine } = await wired();
  const answer = emulator.faults.failLookups('hang');
  const session = sessionOf(run(machine));
  const connecting = session.connect();
  await emulator.waitFor({ kind: 'lookup' });
  session.actor.stop();
  answer();
  await rejection(connecting, { code: 'shutdown' });

  await sessionOf(run(machine)).connect();
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
});

test('afterwards the facade refuses to work, and shutdown is a no-op', async () => {
  const { actor, session } = await authorizedSession();
  actor.stop();
  await rejection(session.connect(), { code: 'invalid_state', message: /stopped/ });
  await rejection(session.getVariable('motd'), { code: 'invalid_state' });
  await session.shutdown();
});

test('it can be stopped from inside its own notice', async () => {
  const { emulator, actor } = await authorizedSession();
  actor.on('session.panel', () => actor.stop());
  emulator.panel.setVersion('3.0');
  assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
});

test.run();
