import * as assert from 'uvu/assert';
import { Crowd, DAY, MINUTE, SECOND } from '../../bench/crowd/crowd.js';
import { standInForPage } from '../../bench/crowd/page.js';
import { reversingCipher, standing, statuses } from '../licensing/scene.js';
import { DIALECTS, suiteOf } from '../support/harness.js';

const test = suiteOf("Licensing's heartbeat", 120_000);

const KEY = 'HEARTBEAT-KEY';
const ADA = { login: 'ada-l', password: 'a-password' };
const licenses = [{ key: KEY, levels: ['pro'], duration: DAY }];

for (const dialect of DIALECTS) {
  /** `story` begins with a user who is connected, to a server whose answers hide all that they may. */
  function play(name, { proof = KEY, options, ...seed }, story) {
    const server = { dialect, licenses, readings: { currentLicense: 'hides' }, ...seed };
    test(`${dialect}: ${name}`, () =>
      Crowd.play({ size: 0, server }, async (crowd) => {
        const fire = standInForPage(crowd);
        const { licensing, store } = crowd.open(0, { cipher: reversingCipher, ...options });
        await crowd.settle(licensing.activate(proof));
        crowd.emulator.clearReceived();
        const sent = () => [
          ...new Set(crowd.emulator.received.map(({ kind, operation }) => operation ?? kind)),
        ];
        await story({ crowd, licensing, store, fire, sent, panel: crowd.emulator.panel });
      }));
  }

  const subscriber = { proof: ADA, accounts: [{ ...ADA, licenses: [KEY] }] };
  const visitor = { proof: ADA, accounts: [ADA], app: { licenseRequired: false } };

  for (const [user, seed, question] of [
    ['a key', {}, 'getCurrentLicense'],
    ['an account', subscriber, 'getCurrentAccount'],
  ]) {
    play(
      `it alone finds new levels and more time for ${user}`,
      seed,
      async ({ crowd, licensing, panel, sent }) => {
        const { expiresAt } = licensing.getSnapshot();
        for (const levels of [['pro', 'gold'], ['gold']]) {
          panel.setLevels(KEY, levels);
          await crowd.pass(MINUTE);
          assert.equal(licensing.getSnapshot().levels, levels);
        }
        panel.extendLicense(KEY, DAY);
        await crowd.pass(MINUTE);
        assert.ok(licensing.getSnapshot().expiresAt > expiresAt + DAY - MINUTE);
        assert.equal([sent(), crowd.emulator.packets().length], [[question], 3]);
      },
    );
  }

  play(
    'a 203 changes nothing for an account without license time',
    visitor,
    async ({ crowd, licensing, sent }) => {
      const seen = new Set();
      licensing.subscribe(({ status, isOnline, problem }) => seen.add(`${status} ${isOnline} ${problem}`));
      licensing.on('error', (error) => seen.add(error));
      await crowd.pass(5 * MINUTE);
      assert.equal([[...seen], sent()], [['active true null'], ['getCurrentAccount']]);
      assert.equal(
        crowd.emulator.packets().map(({ status }) => status),
        Array(5).fill(dialect === 'flat' ? 'AppUserHasNoValidLicenses' : 'Ok'),
      );
    },
  );

  for (const [name, act, outcome] of [
    ['pause', (panel) => panel.pauseLicense(KEY), 'locked paused'],
    ['deletion', (panel) => panel.deleteLicense(KEY), 'locked revoked'],
  ]) {
    const options = { resume: true };
    play(
      `it hides no ${name} from while the link was down`,
      { options },
      async ({ crowd, licensing, panel }) => {
        crowd.network.cut();
        await crowd.pass(100);
        act(panel);
        await crowd.pass(2 * SECOND);
        const seen = statuses(licensing);
        await crowd.pass(3 * MINUTE);
        assert.equal(seen, [outcome]);
      },
    );
  }

  play(
    'a renewal of a paused license that has expired lets nobody in',
    {},
    async ({ crowd, licensing, panel }) => {
      panel.pauseLicense(KEY);
      await crowd.settle(licensing.refresh());
      assert.is(standing(licensing), 'locked paused');
      const seen = statuses(licensing);
      panel.expireLicense(KEY);
      await crowd.pass(MINUTE);
      panel.extendLicense(KEY, DAY);
      await crowd.pass(3 * MINUTE);
      assert.not(seen.includes('active'), `${seen}`);
    },
  );

  play(
    'a tab that is shown finds a renewal at once',
    {},
    async ({ crowd, licensing, panel, fire, store }) => {
      const other = crowd.open(0, { store, cipher: reversingCipher }).licensing;
      panel.expireLicense(KEY);
      await crowd.pass(5 * MINUTE);
      assert.equal([licensing, other].map(standing), ['locked expired', 'locked expired']);
      panel.extendLicense(KEY, DAY);
      fire('visibilitychange');
      await crowd.pass(200);
      assert.equal([licensing.status, other.status], ['active', 'active']);
    },
  );
}

test.run();
