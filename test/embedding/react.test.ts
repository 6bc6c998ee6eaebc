import * as assert from 'uvu/assert';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { wired } from './embedded.js';

const test = browserSuiteOf('the chart under @xstate/react, in strict mode');
const blankPage = test.pageRunning(new URL('react-page.jsx', import.meta.url));

const UNLOCKED = 'authorized, unlocked';

async function mounted(name: string, { skipLookup = false } = {}) {
  const { emulator, options, identity } = await wired();
  if (skipLookup) options.endpoint = emulator.endpoint;
  const signIn = { ...identity, license: emulator.sample.license };
  const page = await blankPage();
  await page.evaluate((setting) => mount(setting), { name, options, signIn });
  const shows = (text: string) => page.getByText(text, { exact: true }).waitFor();
  const closed = () => emulator.waitFor({ kind: 'close', code: 1000 }, { timeout: 60_000 });
  return { emulator, page, signIn, shows, closed };
}

for (const name of ['useMachine', 'useActorRef', 'events from a child', 'open from a child']) {
  test(`${name}: mounting twice leaves one live session, and unmounting leaves none`, async () => {
    const { emulator, page, shows, closed } = await mounted(name);
    await shows(UNLOCKED);
    assert.is(await page.evaluate(() => seen.mounts), 2, 'strict mode ran the effects twice');
    assert.is(await page.evaluate(() => sessionOf(actor).getOnlineUsersCount()), 1);
    assert.equal(
      [emulator.filter({ kind: 'handshake' }).length, emulator.runCount('authorizeByLicense')],
      [1, 1],
    );

    emulator.panel.pauseLicense(emulator.sample.license);
    await shows('authorized, locked');
    assert.equal(await page.evaluate(() => seen.notices), ['LicensePaused']);

    await page.evaluate(() => reactRoot.unmount());
    await closed();
    assert.is(emulator.openConnections, 0);
  });
}

test('an actor that strict mode restarts in mid-dial still signs in', async () => {
  const { emulator, shows } = await mounted('useMachine', { skipLookup: true });
  await shows(UNLOCKED);
  assert.equal([emulator.filter({ kind: 'lookup' }), emulator.runCount('initialize')], [[], 1]);
});

test("useMachine: the snapshot's tags follow the session", async () => {
  const { emulator, page, shows } = await mounted('useMachine');
  await shows(UNLOCKED);
  assert.is(await page.getAttribute('#tags', 'title'), 'authorized connected initialized ready');
  emulator.panel.disconnect();
  await shows('closed, locked');
  assert.is(await page.getAttribute('#tags', 'title'), 'down');
});

for (const name of ['useActorRef', 'open from a child']) {
  test(`${name}: the open of the first mount rejects with shutdown, and that of the second resolves`, async () => {
    const { page } = await mounted(name);
    await page.waitForFunction(() => seen.opens.length === 2);
    assert.equal(await page.evaluate(() => seen.opens), ['shutdown', 'opened']);
  });
}

test('useSelector on the entitlement renders nothing for calls or a reconnect', async () => {
  const { emulator, page, shows } = await mounted('useActorRef');
  await shows(UNLOCKED);
  emulator.faults.dropNext('getVariable');
  const extraRenders = await page.evaluate(async () => {
    const before = seen.renders;
    await sessionOf(actor).getVariable('motd');
    await sessionOf(actor).getCurrentLicense();
    await new Promise(requestAnimationFrame);
    return seen.renders - before;
  });
  assert.equal([extraRenders, emulator.runCount('initialize')], [0, 2]);
});

test('a hidden Activity holds no socket, and showing it again signs in by itself', async () => {
  const { emulator, page, signIn, shows, closed } = await mounted('passive');
  await shows('idle, locked');
  await page.evaluate((signIn) => sessionOf(actor).open(signIn), signIn);
  await shows(UNLOCKED);

  await page.evaluate(() => setMode('hidden'));
  await closed();
  emulator.panel.pauseLicense(emulator.sample.license);
  await page.evaluate(() => setMode('visible'));
  await shows('initialized, locked');
  assert.is(await page.evaluate(() => sessionOf(actor).entitlement.status), 'paused');
  assert.is(emulator.openConnections, 1);
});

test('an Activity whose effect opens the session is open again once shown', async () => {
  const { emulator, page, shows, closed } = await mounted('useActorRef');
  await page.waitForFunction(() => seen.opens.includes('opened'));
  await page.evaluate(() => setMode('hidden'));
  await closed();
  await page.evaluate(() => setMode('visible'));
  await page.waitForFunction(() => seen.opens.length === 4);
  assert.equal(await page.evaluate(() => seen.opens.slice(2)), ['shutdown', 'opened']);
  await shows(UNLOCKED);
  assert.is(emulator.openConnections, 1);
});

test.run();
