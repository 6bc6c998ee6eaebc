import { createHash } from 'node:crypto';
import { startService } from '../../src/emulator/start-emulator.js';
import { createLicensing } from '../../src/licensing/index.js';
import { platform as device } from '../../src/licensing/platform.js';
import { platform as transport } from '../../src/transport/platform.js';
import { CrowdClock } from './crowd-clock.js';
import { Network } from './network.js';

export const SECOND = 1_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Readings of the published limits. The first has both of them, and is the strictest. */
export const SERVERS = {
  sliding: {},
  fixed: { isWindowFixed: true },
  envelope: { dialect: 'envelope' },
  perSession: { rateLimit: { per: 'session' } },
};

const keyOf = (number) => `CROWD-KEY-${number}`;

function seededRandom(seed) {
  let draws = 0;
  return () => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
}

/** A store in memory that the tabs of one origin, or the runs of one installation, can share. */
export function sharedStore() {
  const listeners = new Set();
  let text = '';
  const save = async (next) => {
    text = next;
    if (listeners.size > 1) for (const listener of listeners) queueMicrotask(listener);
    return true;
  };
  return {
    load: async () => text,
    save,
    swap: async (before, next) => before === text && save(next),
    watch: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  };
}

/** Real clients and the emulator, on one simulated clock and network. Only one crowd can exist at a time. */
export class Crowd {
  clock = new CrowdClock();
  /** Each has `licensing`, `key`, `store`, and `lockedFor`, which is its time without access so far. */
  seats = [];
  /** When each packet reached the server, and when each block began. */
  packets = [];
  blocks = [];
  #undo = [];
  #loading = new Set();

  /** Gives `story` a crowd with keys for `size` users, and ends the crowd afterwards. */
  static async play({ size, seed = 1, server = {} }, story) {
    const crowd = new Crowd();
    try {
      await crowd.#start(size, seed, server);
      return await story(crowd);
    } finally {
      for (const { licensing } of crowd.seats) licensing.actor.stop();
      crowd.network?.cut();
      await crowd.emulator?.close();
      for (const undo of crowd.#undo.reverse()) undo();
    }
  }

  async #start(size, seed, { isWindowFixed, ...options }) {
    const { clock } = this;
    const licenses = Array.from({ length: size }, (_, number) => ({ key: keyOf(number), levels: ['pro'] }));
    const { emulator, service } = await startService({ licenses, accounts: [], ...options, clock });
    this.emulator = emulator;
    this.limiter = service.limiter;
    this.network = new Network(service, clock);
    this.replace(Math, { random: seededRandom(seed) });
    this.replace(transport, { dial: this.network.dial });
    // These look at the real machine, in real time.
    this.replace(device, { watchWake: () => () => {}, hold: () => () => {}, isOnlyConnecting: undefined });

    const { limiter } = service;
    const spend = limiter.spend.bind(limiter);
    limiter.spend = (session) => {
      const refusal = spend(session);
      this.packets.push(clock.now());
      if (refusal === 'rate limit hit') this.blocks.push(clock.now());
      return refusal;
    };
    // The emulator's window slides. One that forgets everything each minute does not.
    const forget = () => {
      if (!limiter.blockReason) limiter.unblock();
      clock.setTimeout(forget, MINUTE);
    };
    if (isWindowFixed) clock.setTimeout(forget, Math.random() * MINUTE);
  }

  /** Sets properties of `target` until the crowd ends. */
  replace(target, properties) {
    for (const name of Object.keys(properties)) {
      const before = Object.getOwnPropertyDescriptor(target, name);
      this.#undo.push(() => (before ? Object.defineProperty(target, name, before) : delete target[name]));
      Object.defineProperty(target, name, { value: properties[name], configurable: true, writable: true });
    }
  }

  /** Starts the application of user `number`. Its key comes from the store, or else from `activate()`. */
  open(number, { store = sharedStore(), ...options } = {}) {
    const { clock, emulator } = this;
    const licensing = createLicensing({
      appName: 'crowd',
      apiKey: emulator.apiKey,
      dialect: emulator.dialect,
      endpoint: emulator.endpoint,
      clientId: `device-${number}`,
      store,
      clock,
      ...options,
    });
    let [lockedSince, lockedBefore] = [null, 0];
    const seat = {
      licensing,
      store,
      key: keyOf(number),
      locks: 0,
      get lockedFor() {
        return lockedBefore + (lockedSince === null ? 0 : clock.now() - lockedSince);
      },
      get isConnected() {
        return licensing.status === 'active' && licensing.getSnapshot().isOnline;
      },
      activate: () =>
        licensing.activate(seat.key).then(
          () => null,
          (error) => error,
        ),
    };
    licensing.subscribe(({ status }) => {
      if (status === 'locked' && lockedSince === null) seat.locks++;
      lockedBefore = seat.lockedFor;
      lockedSince = status === 'locked' ? clock.now() : null;
    });
    // An import takes real time.
    licensing.actor.subscribe(({ value }) =>
      this.#loading[value.engine === 'loading' ? 'add' : 'delete'](seat),
    );
    this.seats.push(seat);
    licensing.start();
    return seat;
  }

  /** Closes the applications, which leaves their stores. */
  async close(seats = this.seats) {
    await this.settle(Promise.all(seats.map(({ licensing }) => licensing.close())));
    this.seats = this.seats.filter((seat) => !seats.includes(seat));
  }

  /** Lets `duration` pass, or less if `isDone()` before that. Gives the time that has passed. */
  pass(duration, isDone = () => false) {
    return this.clock.run(duration, { isBusy: () => this.#loading.size > 0, isDone });
  }

  /** The time until `isDone()`, or Infinity if that is more than `limit`. */
  async timeUntil(isDone, limit) {
    const passed = await this.pass(limit, isDone);
    return isDone() ? passed : Infinity;
  }

  /** Lets time pass until `promise` has settled. */
  async settle(promise) {
    let isSettled = false;
    const settled = () => (isSettled = true);
    promise.then(settled, settled);
    if ((await this.timeUntil(() => isSettled, HOUR)) === Infinity)
      throw new Error('A call took over an hour.');
    return promise;
  }

  /** Has `size` users activate, one every `interval`. */
  async activate(size, interval, options) {
    for (let number = 0; number < size; number++) {
      void this.open(number, options).activate();
      await this.pass(interval);
    }
  }

  /** Begins to count. The function that it returns gives what has happened since. */
  meter() {
    const start = this.clock.now();
    const [firstPacket, firstBlock] = [this.packets.length, this.blocks.length];
    const { sessionTime } = this.network;
    return (users = this.seats.length) => {
      const userHours = (users * (this.clock.now() - start)) / HOUR;
      const packets = this.packets.slice(firstPacket);
      let oldest = 0;
      const inMinuteUpTo = (time, index) => {
        while (packets[oldest] <= time - MINUTE) oldest++;
        return index - oldest + 1;
      };
      return {
        blocks: this.blocks.length - firstBlock,
        busiestMinute: packets.map(inMinuteUpTo).reduce((most, count) => Math.max(most, count), 0),
        packets: packets.length / userHours,
        sessionSeconds: (this.network.sessionTime - sessionTime) / SECOND / userHours,
      };
    };
  }
}
