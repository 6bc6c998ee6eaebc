import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { DIALECTS, authorized, defer, idle, initialized, nextEvent } from '../support/harness.js';
import { record, rejection, suiteOf } from '../support/harness.js';
import { startRelay } from '../support/relay.js';
import { startBalancer } from './balancer.js';
import { outage, recovery, story } from './outage.js';
import { signIn } from './simulation.js';

const test = suiteOf('starting over');

const FROM_THE_TOP = ['lookup', 'dial', 'initialize', 'authorizeByLicense', 'setPanelEventsSubscription'];
const drop = (faults) => faults.drop();
const CAUSES = {
  'close 4400': { act: (faults) => (faults.failResumptions(), faults.drop()), first: ['resume'] },
  'close 4401': { act: (faults) => faults.forgetSessions(), first: ['resume'] },
  'close 1000': { act: (faults) => faults.close(1000) },
  'close 1001': { act: (faults) => faults.close(1001) },
  'close 4000': { act: (faults) => faults.close(4000) },
  'a cut with resume: false': { act: drop, client: { resume: false } },
  'a cut in the envelope dialect': { act: drop, server: { dialect: 'envelope' } },
};

for (const [cause, { act, first = [], server, client }] of Object.entries(CAUSES)) {
  test(`after ${cause} the session is rebuilt, reads are asked again and effects fail`, async () => {
    const scene = await authorized(server, client);
    const { emulator, session } = scene;
    const [changes, ends] = [record(session, 'entitlement'), record(session, 'shutdown')];
    emulator.faults.ignoreNext('getVariable');
    emulator.faults.hold('createAccount');
    const read = session.getVariable(emulator.sample.protectedVariable);
    const effect = rejection(session.createAccount({ login: 'newcomer', password: 'a-password' }), {
      code: 'connection_lost',
      message: /createAccount.*may or may not have run/,
    });
    await emulator.waitFor('createAccount');
    emulator.clearReceived();

    assert.equal(await recovery(scene, () => act(emulator.faults)), { resumed: false });
    assert.is(await read, '{"export":true}');
    await effect;
    const rebuilt = server ? FROM_THE_TOP.slice(0, -1) : FROM_THE_TOP;
    assert.equal(story(emulator), [...first, ...rebuilt, 'getVariable']);
    assert.equal([session.state, session.hasLevel('pro'), ends], ['authorized', true, []]);
    assert.not(changes.some(({ status }) => status !== 'valid'));
  });
}

test('a dead node is left for the one that the balancer names now', async () => {
  const spare = await startEmulator();
  defer(() => spare.close());
  const balancer = await startBalancer('');
  defer(balancer.close);
  const scene = await idle({}, { balancerUrl: balancer.url });
  const relay = await startRelay(scene.emulator.port);
  balancer.endpoint = relay.endpoint;
  await signIn(scene.session, scene.emulator);
  const states = record(scene.session, 'state');

  balancer.endpoint = spare.endpoint;
  assert.equal(await recovery(scene, relay.close), { resumed: false });
  assert.equal([states.filter((state) => state === 'resuming').length, balancer.lookups], [3, 2]);
  assert.equal(story(spare), FROM_THE_TOP.slice(1));
});

test('while the balancer is out of reach too, the old session is not given up', async () => {
  const scene = await authorized();
  scene.emulator.faults.failLookups(101);
  const restore = await outage(scene);
  await scene.emulator.waitFor({ kind: 'lookup' }, { count: 4 });
  assert.equal(await recovery(scene, restore), { resumed: true });
});

test('only what the old session had is rebuilt', async () => {
  const scene = await authorized();
  const { emulator, session } = scene;
  await session.setPanelEventsSubscription(false);
  await session.setSessionValue('theme', 'dark');
  emulator.clearReceived();
  await recovery(scene, () => emulator.faults.close(1001));
  assert.equal(story(emulator), FROM_THE_TOP.slice(0, -1));
  assert.is(await session.getSessionValue('theme'), undefined);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: a link lost before initialize is answered sends it again in a new session`, async () => {
    const { emulator, session, identity } = await idle({ dialect });
    await session.connect();
    emulator.faults.dropNext('initialize');
    await session.initialize(identity);
    assert.equal(story(emulator), ['lookup', 'dial', 'initialize', 'lookup', 'dial', 'initialize']);
  });

  for (const step of ['initialize', 'authorizeByLicense'] as const) {
    test(`${dialect}: a cut or a server fault at the repeated ${step} earns another try`, async () => {
      const scene = await authorized({ dialect });
      const { emulator, session } = scene;
      const reconnections = record(session, 'reconnected');
      emulator.faults.dropNext(step);
      emulator.faults.failNext(step, 'InternalServerError');
      await recovery(scene, () => emulator.faults.close(1001));
      assert.equal([reconnections, session.hasLevel('pro')], [[{ resumed: false }], true]);
      assert.is(emulator.packets().at(-1).session, 4);
    });
  }

  test(`${dialect}: an account is authorized again without linking its license twice`, async () => {
    const scene = await initialized({ dialect });
    const { emulator, session } = scene;
    const { login, password, spareLicense } = emulator.sample;
    await session.authorizeByCredentials({ login, password, license: spareLicense });
    await recovery(scene, () => emulator.faults.close(1001));
    const licenses = emulator.packets('authorizeByCredentials').map(({ fields }) => fields.license);
    assert.equal([licenses, session.hasLevel('basic')], [[spareLicense, undefined], true]);
  });

  test(`${dialect}: a refused initialize ends the session and says why`, async () => {
    const { emulator, session } = await authorized({ dialect });
    emulator.faults.failNext('initialize', 'InvalidAPIKey');
    emulator.faults.close(1001);
    const { error } = await nextEvent(session, 'shutdown');
    assert.equal([error.statusName, session.entitlement.status], ['InvalidAPIKey', 'none']);
  });

  test(`${dialect}: an authorization in flight fails and is not repeated`, async () => {
    const { emulator, session } = await initialized({ dialect }, { resume: false });
    emulator.faults.dropNext('authorizeByLicense');
    await rejection(session.authorizeByLicense(emulator.sample.license), { code: 'connection_lost' });
    await session.getOnlineUsersCount();
    assert.equal([session.state, emulator.packets('authorizeByLicense').length], ['initialized', 1]);
  });
}

test.run();
