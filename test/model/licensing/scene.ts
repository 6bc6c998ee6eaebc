import { setImmediate } from 'node:timers/promises';
import { Sealed } from '../../../machines/index.js';
import { createLicensing, memoryStore } from '../../../src/licensing/index.js';
import { encodeRecord } from '../../../src/licensing/record/format.js';
import { runtimeOf } from '../../../src/licensing/runtime.js';
import { IDENTITY } from '../rig/packets.js';
import { Stage } from '../rig/stage.js';

export const DAY = 86_400_000;
export const RETRY_DELAY = 100;
export const TERMS = { levels: ['pro'], expiresAt: null, needsLicense: true };

/**
 * Licensing with its real actors, record and facade, on a calendar that the moves set. The moves also play the session,
 * which has models of its own; test/licensing and the property test join the two over real sockets.
 */
export class LicensingScene extends Stage {
  licensing;
  wire = [];
  /** Tells the chart what its session has learnt. */
  report;
  /** The activation that is under way. */
  activation;
  #offset = Date.UTC(2030, 0, 1);
  #store = memoryStore();
  #text = '';
  #onStored;
  #openStore;

  static async start(_model, { inspect, patience }) {
    const scene = new LicensingScene(patience);
    scene.#create(inspect);
    return scene;
  }

  now() {
    return this.#offset + this.clock.now();
  }

  /** Moves the calendar and no timer, as sleep does, and has the application ask. */
  jump(milliseconds) {
    this.#offset += milliseconds;
    this.licensing.getSnapshot();
  }

  /** Writes as another run would. The first write ends the wait for the store. */
  async store(user, { age = 0, verdict = null } = {}) {
    const now = this.now();
    const times = { confirmedAt: now - age, seenAt: now, decidedAt: now };
    const record = user && { ...TERMS, ...times, proof: new Sealed(user), verdict };
    await this.#store.save((this.#text = await encodeRecord(record, IDENTITY, undefined)));
    this.#openStore();
    this.#onStored();
  }

  link() {
    return {
      adopt: (report) => !!(this.report = report),
      check: () => this.wire.push('ask'),
      hangUp: () => this.wire.push('hang up'),
      stop: () => this.wire.push('end the session'),
    };
  }

  view() {
    const { status, reason, isOnline, levels } = this.licensing.getSnapshot();
    const { license, activation } = this.licensing.actor.getSnapshot().value ?? {};
    const { proof = null, verdict, levels: storedLevels = null } = JSON.parse(this.#text || '{}');
    return {
      wire: this.wire.toSorted(),
      settled: this.settled.toSorted(),
      events: this.events.toSorted(),
      state: JSON.stringify(license?.known ?? license ?? 'broken')
        .match(/\w+/g)
        .join('.'),
      activation,
      shown: { status, reason, isOnline, levels: [...levels] },
      stored: [proof, verdict?.reason ?? null, storedLevels],
    };
  }

  forget() {
    // Records are ordered by their times, so no two moves share one.
    this.#offset++;
    for (const list of [this.wire, this.settled, this.events]) list.length = 0;
  }

  /** All of this scene runs on promises. */
  drain() {
    return setImmediate();
  }

  get isOver() {
    return this.licensing.actor.getSnapshot().status === 'done';
  }

  close() {
    this.licensing.actor.stop();
  }

  #create(inspect) {
    const { clock } = this;
    const opened = new Promise((resolve) => (this.#openStore = resolve));
    this.licensing = createLicensing({
      ...IDENTITY,
      appName: 'model',
      offlineFor: 10 * DAY,
      recheckAfter: DAY,
      retry: { minDelay: RETRY_DELAY, maxDelay: RETRY_DELAY },
      store: {
        load: () => opened.then(this.#store.load),
        save: (text) => this.#store.save((this.#text = text)),
        watch: (listener) => ((this.#onStored = listener), () => {}),
      },
      clock: {
        now: () => this.now(),
        setTimeout: (callback, delay) => clock.setTimeout(callback, delay),
        clearTimeout: (timer) => clock.clearTimeout(timer),
      },
      inspect,
    });
    const activate = ({ proof }, _signal, report) =>
      new Promise((_, refuse) => {
        this.wire.push('try');
        this.activation = { proof, report, refuse };
      });
    const runtime = runtimeOf(this.licensing.actor.getSnapshot().context);
    const check = ({ user } = runtime) => {
      (user.link ??= this.link()).adopt(user.report);
      user.link.check();
    };
    runtime.dialer = async () => ({ check, activate });
    this.licensing.on('error', ({ code }) => this.events.push(`error ${code}`));
    this.licensing.start();
  }
}
