import * as assert from 'uvu/assert';
import { DIALECTS } from '../support/harness.js';
import { browserSuiteOf } from './browser-suite.js';
import { sessionPages } from './session-page.js';

const test = browserSuiteOf('a session in Chromium');
const { withEmulator } = sessionPages(test);

const operationsOf = (emulator) => emulator.packets().map(({ operation }) => operation);

for (const dialect of DIALECTS) {
  test(`${dialect}: it reads a variable, hears a pause and shuts down`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    assert.is(await page.evaluate(() => session.getVariable('motd')), 'Hello from the emulator');
    assert.is(await page.evaluate(() => session.hasLevel('pro')), true);

    emulator.panel.pauseLicense(emulator.sample.license);
    await page.waitForFunction(() => session.entitlement.status === 'paused' && !session.hasLevel('pro'));

    await page.evaluate(() => session.shutdown());
    const { code, by } = await emulator.waitFor({ kind: 'close' });
    assert.equal([code, by], [1000, 'client']);
  });

  test(`${dialect}: a cut link is mended by a new session, and the call in flight is answered`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    const signIn = operationsOf(emulator);
    emulator.clearReceived();
    emulator.faults.dropNext('getVariable');
    const outcome = await page.evaluate(() =>
      Promise.all([nextEvent(session, 'reconnected'), session.getVariable('feature-flags'), session.ticket]),
    );
    assert.equal(outcome, [{ resumed: false }, '{"export":true}', null]);
    assert.equal(operationsOf(emulator), ['getVariable', ...signIn, 'getVariable']);
  });

  test(`${dialect}: ping needs no ping frame`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    emulator.clearReceived();
    assert.ok(Number.isFinite(await page.evaluate(() => session.ping())));
    assert.equal(
      emulator.received.map(({ operation }) => operation),
      [dialect === 'flat' ? 'getOnlineUsersCount' : 'ping'],
    );
  });
}

test('going online cuts the backoff short', async () => {
  const { emulator, page } = await withEmulator({}, { reconnect: { minDelay: 3_600_000 } });
  await page.context().setOffline(true);
  emulator.faults.drop();
  await page.waitForFunction(() => session.state === 'backingOff');
  await page.context().setOffline(false);
  await page.waitForFunction(() => session.state === 'authorized');
  assert.is(emulator.runCount('authorizeByLicense'), 2);
});

test('the heartbeat finds a half-open link', async () => {
  const { emulator, page } = await withEmulator({}, { heartbeat: { interval: 50, timeout: 1000 } });
  await page.evaluate(() => void (globalThis.loss = nextEvent(session, 'reconnecting')));
  emulator.faults.stall();
  assert.match(await page.evaluate(async () => (await loss).error.message), /heartbeat/);
});

test("the server's close code and reason reach the page", async () => {
  const { emulator, page } = await withEmulator();
  await page.evaluate(() => void (globalThis.ending = nextEvent(session, 'shutdown')));
  emulator.faults.close(4100, 'goodbye');
  const ending = await page.evaluate(() => ending.then(({ code, reason }) => [code, reason, session.state]));
  assert.equal(ending, [4100, 'goodbye', 'closed']);
});

test('tls and proxy are refused rather than ignored', async () => {
  const { emulator, page } = await withEmulator();
  const codes = await page.evaluate((balancerUrl) => {
    const create = async (options) => createSession({ balancerUrl, ...options });
    return Promise.all([{ tls: {} }, { proxy: location.origin }].map(create).map(codeOf));
  }, emulator.balancerUrl);
  assert.equal(codes, ['unsupported', 'unsupported']);
});

test.run();
