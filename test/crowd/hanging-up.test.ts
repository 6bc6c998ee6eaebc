import * as assert from 'uvu/assert';
import { Crowd, DAY, MINUTE, SECOND } from '../../bench/crowd/crowd.js';
import { standInForPage } from '../../bench/crowd/page.js';
import { warningsOf } from '../../src/licensing/warnings.js';
import { problemOf, standing, statuses } from '../licensing/scene.js';
import { DIALECTS, suiteOf } from '../support/harness.js';

const test = suiteOf('stayConnected: false', 120_000);

const RECHECK = 10 * MINUTE;
const OPTIONS = { stayConnected: false, recheckAfter: RECHECK, offlineFor: DAY };
const CHECK = ['initialize', 'authorizeByLicense'];

for (const dialect of DIALECTS) {
  /** `story` begins a second after an activation. */
  function play(name, { chance, options, ...server }, story) {
    test(`${dialect}: ${name}`, () =>
      Crowd.play({ size: 1, server: { dialect, ...server } }, async (crowd) => {
        if (chance !== undefined) crowd.replace(Math, { random: () => chance });
        const fire = standInForPage(crowd);
        const open = (more) => crowd.open(0, { ...OPTIONS, ...options, ...more });
        const seat = open();
        assert.is(await crowd.settle(seat.activate()), null);
        await crowd.pass(SECOND);
        const { emulator } = crowd;
        const sent = () => {
          const operations = emulator.packets().map(({ operation }) => operation);
          emulator.clearReceived();
          return operations;
        };
        assert.equal([sent(), crowd.network.open], [CHECK, 0]);
        await story({ ...seat, crowd, open, fire, sent, panel: emulator.panel });
      }));
  }

  play('checks come at random moments in the second half of recheckAfter', {}, async ({ crowd }) => {
    await crowd.pass(6 * RECHECK);
    const times = crowd.packets.filter((_, index) => index % 2);
    const gaps = times.slice(1).map((time, index) => time - times[index]);
    assert.ok(
      new Set(gaps).size >= 6 && gaps.every((gap) => gap > RECHECK * 0.45 && gap < RECHECK),
      `${gaps}`,
    );
  });

  const tight = { chance: 0.999, options: { offlineFor: RECHECK } };
  play('there is no problem, warning or lock between checks', tight, async ({ crowd, licensing }) => {
    const seen = new Set();
    licensing.subscribe((now) => seen.add(`${now.status} ${now.problem} ${warningsOf(now).length}`));
    await crowd.pass(3 * RECHECK);
    assert.equal([...seen], ['active null 0']);
  });

  play('a page that is shown sends nothing, and refresh() sends one check', {}, async (scene) => {
    const { crowd, licensing, fire, sent } = scene;
    for (const type of ['visibilitychange', 'online']) fire(type);
    await crowd.pass(MINUTE);
    assert.equal(sent(), []);
    await crowd.settle(licensing.refresh());
    await crowd.pass(SECOND);
    assert.equal([sent(), crowd.network.open], [CHECK, 0]);
  });

  for (const chance of [0.1, 0.999]) {
    for (const age of [0.75 * RECHECK, RECHECK - 15 * SECOND]) {
      const name = `with a chance of ${chance}, a start after ${age / SECOND} s hears of a revocation in time`;
      play(name, { chance: 0.999 }, async ({ crowd, open, store, key, panel, sent }) => {
        panel.deleteLicense(key);
        // The first run ends at once, or only a moment before the next.
        const firstRun = age < 0.9 * RECHECK ? 0 : 0.9 * RECHECK;
        await crowd.pass(firstRun);
        await crowd.close();
        await crowd.pass(age - firstRun);
        crowd.replace(Math, { random: () => chance });
        const { licensing } = open({ store });
        await crowd.pass(2 * SECOND);
        // A short run within `recheckAfter` needs no network.
        if (firstRun === 0) assert.equal([sent(), licensing.status], [[], 'active']);
        await crowd.pass(RECHECK - age - 3 * SECOND);
        assert.is(standing(licensing), 'locked revoked');
      });
    }
  }

  play('a block does not slow later checks', { chance: 0.999 }, async ({ crowd, licensing, key, panel }) => {
    while (crowd.blocks.length === 0) crowd.limiter.spend({});
    assert.is((await crowd.settle(licensing.refresh())).problem.kind, 'rateLimit');
    await crowd.timeUntil(() => !problemOf(licensing), 2 * RECHECK);
    panel.deleteLicense(key);
    await crowd.pass(RECHECK);
    assert.is(standing(licensing), 'locked revoked');
  });

  play('a check that finds the plan full is repeated, and locks nobody out', {}, async (scene) => {
    const { crowd, licensing } = scene;
    const seen = statuses(licensing);
    crowd.emulator.faults.failNext('authorizeByLicense', 'AppSessionsQuotaExceeded', { times: 2 });
    await crowd.timeUntil(() => problemOf(licensing), RECHECK);
    await crowd.pass(SECOND);
    assert.equal([problemOf(licensing), crowd.network.open], ['quota', 0]);
    await crowd.pass(MINUTE);
    assert.equal([problemOf(licensing), crowd.network.open, seen], [null, 0, ['active']]);
  });

  play(
    'a paused user holds no session, and finds the unpause',
    {},
    async ({ crowd, licensing, key, panel }) => {
      await crowd.settle(licensing.session());
      panel.pauseLicense(key);
      await crowd.pass(MINUTE);
      const read = crowd.meter();
      await crowd.pass(RECHECK);
      assert.is(standing(licensing), 'locked paused');
      assert.ok(read().sessionSeconds < 20);
      panel.unpauseLicense(key);
      await crowd.pass(5 * MINUTE + SECOND);
      assert.equal([licensing.status, crowd.network.open], ['active', 0]);
    },
  );

  play('the check after an idle session has closed is two packets again', {}, async (scene) => {
    const { crowd, licensing, sent } = scene;
    await crowd.settle(licensing.session());
    await crowd.pass(30 * SECOND);
    assert.is(crowd.network.open, 0);
    sent();
    await crowd.timeUntil(() => crowd.network.open > 0, RECHECK);
    await crowd.pass(SECOND);
    assert.equal([sent(), crowd.network.open], [CHECK, 0]);
  });

  play('a session whose link breaks is not kept open afterwards', {}, async ({ crowd, licensing }) => {
    await crowd.settle(licensing.session());
    crowd.network.cut();
    await crowd.pass(MINUTE);
    assert.equal([licensing.status, problemOf(licensing), crowd.network.open], ['active', null, 0]);
  });

  const short = { licenses: [{ key: 'CROWD-KEY-0', duration: 3 * MINUTE }] };
  play('a renewal is found before the license ends', short, async ({ crowd, licensing, key, panel }) => {
    const seen = statuses(licensing);
    panel.extendLicense(key, DAY);
    await crowd.pass(4 * MINUTE);
    assert.equal(seen, ['active']);
  });

  for (const signsOut of [false, true]) {
    const name = `a license that is reset is ${signsOut ? 'free after a sign-out' : 'taken back by the next check'}`;
    play(name, {}, async ({ crowd, licensing, open, key, panel }) => {
      if (signsOut) await crowd.settle(licensing.signOut());
      panel.resetClientId(key);
      await crowd.pass(RECHECK);
      const refusal = await crowd.settle(open({ clientId: 'new-device' }).activate());
      assert.is(refusal === null, signsOut);
    });
  }
}

test.run();
