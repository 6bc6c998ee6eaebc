import { createHash } from 'node:crypto';
import * as assert from 'uvu/assert';
import { isResultOf, sessionOf } from '../../src/index.js';
import { operations } from '../../src/protocol/operations.js';
import { DIALECTS, suiteOf } from '../support/harness.js';
import { nextNotice, outcomeOf, run, signedIn, wired } from './embedded.js';

const test = suiteOf('operations as events');

const TRANSFERS = ['download', 'stopTransfer', 'resumeTransfer'];

async function authorizedActor(server = {}) {
  const { emulator, machine, signIn } = await wired(server);
  const actor = run(machine);
  await signedIn(actor, signIn);
  return { emulator, actor };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: a call event reaches every operation that is no transfer`, async () => {
    const { emulator, machine, identity } = await wired({ dialect, app: { name: 'Editor', version: '2.1' } });
    const { license, spareLicense, file } = emulator.sample;
    const credentials = { login: 'newcomer', password: 'made-up-password' };
    const actor = run(machine);
    const untried = new Set(Object.keys(operations).filter((name) => !TRANSFERS.includes(name)));
    async function call(operation, ...args) {
      untried.delete(operation);
      const outcome = await outcomeOf(actor, operation, args);
      if (!isResultOf(outcome, operation)) throw outcome.error;
      return outcome.result.reveal();
    }

    actor.send({ type: 'connect' });
    assert.equal(await call('initialize', identity), { name: 'Editor', version: '2.1' });
    assert.type(await call('ping'), 'number');
    assert.is(await call('getOnlineUsersCount'), 1);
    assert.is(await call('getVariable', 'motd'), 'Hello from the emulator');
    await call('setPanelEventsSubscription', true);
    await call('setSessionValue', 'theme', 'dark', { ttl: 60 });
    assert.is(emulator.packets('setSessionValue')[0].fields.ttl, 60);
    assert.is(await call('getSessionValue', 'theme'), 'dark');
    const deleted = await call('deleteSessionValue', 'theme').catch((error) => error.code);
    assert.is(deleted, dialect === 'flat' ? true : 'unsupported');

    assert.equal((await call('authorizeByLicense', license)).levels, ['pro']);
    assert.is((await call('getCurrentLicense')).key, license);
    assert.is((await call('getFileMetadata', file)).checksum, emulator.file(file).checksum);
    await call('logout');

    await call('createAccount', credentials);
    assert.is((await call('authorizeByCredentials', credentials)).login, 'newcomer');
    await call('linkLicense', spareLicense);
    assert.equal((await call('getCurrentAccount')).levels, ['basic']);
    await call('blacklist', 'tampering');
    assert.is(emulator.packets('blacklist')[0].fields.comment, 'tampering');
    assert.equal([...untried], []);
  });

  test(`${dialect}: sessionOf reaches the transfers`, async () => {
    const { emulator, actor } = await authorizedActor({ dialect });
    const bytes = await sessionOf(actor).download(emulator.sample.file);
    assert.is(createHash('sha256').update(bytes).digest('hex'), emulator.file(emulator.sample.file).checksum);
  });
}

test("a refusal comes back under the call's ref, with its status", async () => {
  const { actor } = await authorizedActor();
  const [missing, found] = await Promise.all(
    ['absent', 'motd'].map((name) => outcomeOf(actor, 'getVariable', [name])),
  );
  assert.equal([missing.type, missing.operation], ['call.rejected', 'getVariable']);
  assert.equal([missing.error.code, missing.error.statusName], ['status', 'VariableNotFound']);
  assert.equal([isResultOf(missing, 'getVariable'), isResultOf(found, 'ping')], [false, false]);
});

test('an aborted call is rejected as aborted', async () => {
  const { emulator, actor } = await authorizedActor();
  emulator.faults.hold('getVariable');
  const controller = new AbortController();
  const outcome = outcomeOf(actor, 'getVariable', ['motd'], { signal: controller.signal });
  controller.abort();
  assert.is((await outcome).error.code, 'aborted');
});

test('a call that the state forbids is rejected, not dropped', async () => {
  const actor = run((await wired()).machine);
  const { error } = await outcomeOf(actor, 'getVariable', ['motd']);
  assert.is(error.code, 'invalid_state');
  assert.match(error.message, /Connect first/);
});

test('a malformed call event is rejected, sends nothing and leaves the actor running', async () => {
  const { emulator, actor } = await authorizedActor();
  emulator.clearReceived();
  const unsealed = nextNotice(actor, 'call.rejected');
  actor.send({ type: 'call', operation: 'getVariable', args: ['motd'] });
  const outcomes = await Promise.all([
    unsealed,
    outcomeOf(actor, 'toString'),
    outcomeOf(actor, 'getVariable', [42]),
    outcomeOf(actor, 'getVariable', 'motd'),
    outcomeOf(actor, 'getVariable', ['motd'], { timeout: -1 }),
    outcomeOf(actor, 'download', [emulator.sample.file, 0]),
  ]);
  assert.equal(
    outcomes.map(({ error }) => error?.code),
    Array(outcomes.length).fill('invalid_argument'),
  );
  await outcomeOf(actor, 'getOnlineUsersCount');
  assert.equal(
    emulator.packets().map(({ operation }) => operation),
    ['getOnlineUsersCount'],
  );
});

test.run();
