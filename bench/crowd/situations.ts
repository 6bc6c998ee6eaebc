// Each situation plays once, and gives its figures. Times in the figures are seconds.
import { Crowd, DAY, HOUR, MINUTE, SECOND, SERVERS, sharedStore } from './crowd.js';
import { standInForPage } from './page.js';

// Slowly enough that the activations themselves stay under the limit.
const ACTIVATION_INTERVAL = 15 * SECOND;

const count = (seats, test) => seats.filter(test).length;
const lockedOut = ({ seats }) => count(seats, ({ locks }) => locks > 0);
const notConnected = ({ seats }) => count(seats, ({ isConnected }) => !isConnected);
const longestLock = ({ seats }) => Math.max(...seats.map(({ lockedFor }) => lockedFor)) / SECOND;

export function idleSeats({ size, duration = HOUR, ...setting }) {
  return Crowd.play({ size, ...setting }, async (crowd) => {
    await crowd.activate(size, ACTIVATION_INTERVAL);
    const read = crowd.meter();
    await crowd.pass(duration);
    const { length: blocks } = crowd.blocks;
    return { ...read(), blocks, lockedOut: lockedOut(crowd), notConnected: notConnected(crowd) };
  });
}

export function brokenLinks({ size, duration = HOUR / 2, outage = 0, options, ...setting }) {
  return Crowd.play({ size, ...setting }, async (crowd) => {
    await crowd.activate(size, ACTIVATION_INTERVAL, options);
    await crowd.pass((1 + Math.random()) * MINUTE);
    const read = crowd.meter();
    crowd.network.isDown = true;
    crowd.network.cut();
    await crowd.pass(outage + 100);
    crowd.network.isDown = false;
    const back = await crowd.timeUntil(() => notConnected(crowd) === 0, duration);
    await crowd.pass(duration - Math.min(back, duration));
    return {
      ...read(),
      allBackAfter: back / SECOND,
      longestLock: longestLock(crowd),
      notConnected: notConnected(crowd),
    };
  });
}

export function morning({ size, ...setting }) {
  return Crowd.play({ size, ...setting }, async (crowd) => {
    const options = { offlineFor: DAY };
    const stores = [];
    for (let number = 0; number < size; number++) {
      const seat = crowd.open(number, options);
      await crowd.settle(seat.activate());
      await crowd.close();
      await crowd.pass(ACTIVATION_INTERVAL);
      stores.push(seat.store);
    }
    await crowd.pass(12 * HOUR);

    const readAll = crowd.meter();
    stores.forEach((store, number) =>
      crowd.clock.setTimeout(() => crowd.open(number, { ...options, store }), Math.random() * 10 * MINUTE),
    );
    await crowd.pass(10 * MINUTE);
    const isEveryoneIn = () => crowd.network.open === size && notConnected(crowd) === 0;
    const wait = await crowd.timeUntil(isEveryoneIn, 50 * MINUTE);
    await crowd.pass(50 * MINUTE - Math.min(wait, 50 * MINUTE));
    const firstHour = readAll();
    const read = crowd.meter();
    const rest = wait === Infinity ? await crowd.timeUntil(isEveryoneIn, HOUR) : 0;
    await crowd.pass(HOUR - Math.min(rest, HOUR));
    return {
      ...read(),
      earlierBlocks: firstHour.blocks,
      allBackAfter: (10 * MINUTE + Math.min(wait, 50 * MINUTE) + rest) / SECOND,
      lockedOut: lockedOut(crowd),
      notConnected: notConnected(crowd),
    };
  });
}

/** Installations at addresses of their own, which all keep running. They activate within one `recheckAfter`. */
export function installations({ size, plan, recheckAfter, seed }) {
  const server = { ...SERVERS.perSession, app: { maxSessions: plan }, logLimit: 0 };
  return Crowd.play({ size, seed, server }, async (crowd) => {
    const options = { stayConnected: false, recheckAfter, offlineFor: DAY };
    let refused = 0;
    for (let number = 0; number < size; number++) {
      crowd.clock.setTimeout(() => {
        const seat = crowd.open(number, options);
        seat.licensing.subscribe(({ problem }) => void (problem && refused++));
        void seat.activate();
      }, Math.random() * recheckAfter);
    }
    await crowd.pass(recheckAfter + SECOND);
    const read = crowd.meter();
    const revoked = crowd.seats.filter((_, index) => index % 10 === 0);
    for (const { key } of revoked) crowd.emulator.panel.deleteLicense(key);
    const heard = await crowd.timeUntil(() => revoked.every(({ locks }) => locks > 0), recheckAfter);
    await crowd.pass(recheckAfter - Math.min(heard, recheckAfter));
    const paying = crowd.seats.filter((_, index) => index % 10 !== 0);
    const { packets, sessionSeconds } = read();
    return {
      packets,
      sessionSeconds,
      refused,
      lockedOut: count(paying, ({ licensing, locks }) => locks > 0 || licensing.status !== 'active'),
      mostSockets: crowd.network.mostOpen,
      revocationAfter: heard / SECOND,
    };
  });
}

export function tabs({ size, duration = 10 * MINUTE, ...setting }) {
  return Crowd.play({ size: 1, ...setting }, async (crowd) => {
    standInForPage(crowd);
    const store = sharedStore();
    await crowd.settle(crowd.open(0, { store }).activate());
    for (let tab = 1; tab < size; tab++) {
      await crowd.pass(Math.random() * 10 * SECOND);
      crowd.open(0, { store });
    }
    await crowd.pass(SECOND);
    const read = crowd.meter();
    await crowd.pass(duration);
    const figures = { ...read(1), mostSockets: crowd.network.mostOpen, notConnected: notConnected(crowd) };
    await crowd.close(crowd.seats.slice(0, 1));
    await crowd.pass(100);
    const takeover = await crowd.timeUntil(() => crowd.network.open === 1 && !notConnected(crowd), MINUTE);
    return { ...figures, takeoverAfter: (100 + takeover) / SECOND, lockedOut: lockedOut(crowd) };
  });
}

export function upgrades({ times, ...setting }) {
  return Crowd.play({ size: 1, ...setting }, async (crowd) => {
    const { licensing, key, activate } = crowd.open(0);
    await crowd.settle(activate());
    const read = crowd.meter();
    let longest = 0;
    for (let round = 0; round < times; round++) {
      await crowd.pass(Math.random() * MINUTE);
      crowd.emulator.panel.setLevels(key, [`level ${round}`]);
      longest = Math.max(longest, await crowd.timeUntil(() => licensing.hasLevel(`level ${round}`), HOUR));
    }
    return { ...read(), foundAfter: longest / SECOND };
  });
}
