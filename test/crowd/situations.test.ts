// Small versions of what `npm run bench -- crowd` plays.
import * as assert from 'uvu/assert';
import { MINUTE, SERVERS } from '../../bench/crowd/crowd.js';
import {
  brokenLinks,
  idleSeats,
  installations,
  morning,
  tabs,
  upgrades,
} from '../../bench/crowd/situations.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('Licensing in a crowd', 300_000);

/** The published limit on an address, scaled down with the crowd. */
const limitOf = (actions) => ({ rateLimit: { actions, block: 5 * MINUTE } });

test('60 idle seats behind one address cause no block', async () => {
  const { blocks, lockedOut, notConnected, busiestMinute } = await idleSeats({
    size: 60,
    duration: 5 * MINUTE,
  });
  assert.equal([blocks, lockedOut, notConnected], [0, 0, 0]);
  assert.ok(busiestMinute >= 60 && busiestMinute <= 80, `${busiestMinute}`);
});

test('20 seats whose links break together are back at once', async () => {
  const { blocks, longestLock, allBackAfter } = await brokenLinks({ size: 20, duration: 2 * MINUTE });
  assert.equal([blocks, longestLock], [0, 0]);
  assert.ok(allBackAfter < 2, `${allBackAfter}`);
});

for (const [name, reading] of Object.entries({
  sliding: {},
  fixed: SERVERS.fixed,
  envelope: SERVERS.envelope,
})) {
  test(`${name}: seats whose reconnects cross the limit are all back after one block`, async () => {
    const server = { ...limitOf(24), ...reading };
    const { blocks, notConnected } = await brokenLinks({ size: 10, duration: 12 * MINUTE, server });
    assert.equal([blocks, notConnected], [1, 0]);
  });
}

test('a morning with too many seats for the address is calm by its second hour', async () => {
  const { earlierBlocks, blocks, lockedOut, notConnected } = await morning({ size: 30, server: limitOf(18) });
  assert.ok(earlierBlocks > 0);
  assert.equal([blocks, lockedOut, notConnected], [0, 0, 0]);
});

test('100 installations share a plan of 5 sessions, and hear of a revocation within recheckAfter', async () => {
  const figures = await installations({ size: 100, plan: 5, recheckAfter: 5 * MINUTE });
  assert.equal([figures.refused, figures.lockedOut], [0, 0]);
  assert.ok(figures.revocationAfter <= 300 && figures.sessionSeconds < 10, JSON.stringify(figures));
});

test('ten tabs use one socket, and another takes over from the one that closes', async () => {
  const { mostSockets, notConnected, lockedOut, takeoverAfter } = await tabs({
    size: 10,
    duration: 3 * MINUTE,
  });
  assert.equal([mostSockets, notConnected, lockedOut], [1, 0, 0]);
  assert.ok(takeoverAfter <= 5, `${takeoverAfter}`);
});

test('a level that is added to a connected key is found within a minute', async () => {
  const { foundAfter } = await upgrades({ times: 10 });
  assert.ok(foundAfter <= 60, `${foundAfter}`);
});

test.run();
