import { setImmediate, setTimeout } from 'node:timers/promises';
import { createSession } from '../../../src/index.js';
import { TestClock } from '../../../src/testing/test-clock.js';
import { follow } from './follow.js';
import { APP_REPLY, IDENTITY, LICENSE, LICENSE_REPLY } from './packets.js';
import { Puppet } from './puppet.js';

/** With equal bounds, the jitter picks a wait from half of this to all of it. */
export const BACKOFF = 100;
/** No path runs this long, so only a call with a timeout of its own times out. */
const NEVER = 1e9;
/** Turns of the event loop that are tried before any real waiting. */
const QUICK_TURNS = 30;

/** One code covers many ways for a download to fail, so whether to try again is part of its name. */
function nameOf(error) {
  return error?.code === 'download_failed' && !error.retryable
    ? `${error.code} for good`
    : (error?.code ?? error);
}

/** A real session, the puppet that it talks to, and a record of all that can be seen from outside. */
export class Scene {
  clock = new TestClock();
  puppet;
  session;
  /** Aborts the latest call. */
  controller;
  settled = [];
  events = [];
  /** The states that an inspector has shown for the model's call or download. */
  trail = [];
  /** The states that the session has announced since the last move. */
  #announced = [];
  #heard = { state: 'idle', entitlement: 'none' };
  #patience;

  /** `patience` counts waits of a millisecond, not time, so a starved process does not run out of it. */
  static async start(model, { inspect, patience = 10_000 }) {
    const scene = new Scene();
    const { clock } = scene;
    const { dialect = 'flat' } = model;
    const puppet = (scene.puppet = await Puppet.start(dialect));
    const inspectors = [inspect, model.follows && follow(model.follows, scene.trail)].filter(Boolean);
    scene.#patience = patience;
    scene.session = createSession({
      dialect,
      balancerUrl: puppet.url('http', 'lookup'),
      timeout: NEVER,
      heartbeat: false,
      rateLimit: false,
      reconnect: { minDelay: BACKOFF, maxDelay: BACKOFF },
      clock,
      inspect: inspectors.length > 0 ? (event) => inspectors.forEach((it) => it(event)) : undefined,
      ...model.options?.(scene),
    });
    scene.#listen();
    return scene;
  }

  /** Notes how the promise ends: `ok` with any text that `describe` makes of its result, or the error's code. */
  track(name, promise, describe = () => '') {
    promise.then(
      (result) => this.settled.push(`${name}: ok ${describe(result)}`.trim()),
      (error) => this.settled.push(`${name}: ${nameOf(error)}`),
    );
  }

  /** A signal for a new call. */
  signal() {
    return (this.controller = new AbortController()).signal;
  }

  abort() {
    this.controller.abort('aborted');
  }

  /** The order within one step is left open, as the protocol leaves it. */
  view() {
    const { state, entitlement } = this.session;
    const announced = (name, value) => (this.#heard[name] === value ? value : `${value}, unannounced`);
    return {
      wire: this.puppet.wire.toSorted(),
      settled: this.settled.toSorted(),
      events: this.events.toSorted(),
      sockets: this.puppet.sockets,
      state: announced('state', state),
      entitlement: announced('entitlement', entitlement.status),
      levels: [...entitlement.levels],
      detours: this.#announced.slice(0, -1),
      trail: [...this.trail],
      shown: this.trail.at(-1),
    };
  }

  forget() {
    for (const list of [this.puppet.wire, this.settled, this.events, this.#announced]) list.length = 0;
  }

  /** Whether the condition came to hold. */
  async waitUntil(condition) {
    for (let turn = 0; turn < QUICK_TURNS + this.#patience; turn++) {
      if (condition()) return true;
      await (turn < QUICK_TURNS ? setImmediate() : setTimeout(1));
    }
    return false;
  }

  /** Returns once the client has read all that was sent to it, and its answers have arrived. */
  async drain() {
    await setImmediate();
    this.puppet.link?.probe();
    await this.waitUntil(() => !this.puppet.link?.isBehind);
  }

  /** Waits for something to arrive, and takes it off the record. For the parts of a move that are only a means. */
  async consume(entry) {
    const { wire } = this.puppet;
    if (!(await this.waitUntil(() => wire.includes(entry)))) throw new Error(`No ${entry} came: ${wire}`);
    wire.splice(wire.indexOf(entry), 1);
  }

  async answer(entry, fields) {
    await this.consume(entry);
    this.puppet.reply(entry.replace(' again', ''), fields);
  }

  /** Serves a lookup and a dial. */
  async open() {
    await this.consume('lookup');
    this.puppet.answerLookup();
    await this.consume('dial');
    this.puppet.accept();
  }

  /** Serves a whole sign-in. */
  async admit() {
    await this.open();
    await this.answer('initialize', APP_REPLY);
    await this.answer('authorizeByLicense', LICENSE_REPLY);
  }

  async signIn() {
    const { session } = this;
    const steps = [session.connect(), session.initialize(IDENTITY), session.authorizeByLicense(LICENSE)];
    for (const step of steps) step.catch(() => {});
    await this.admit();
    await this.drain();
  }

  close() {
    this.session.actor.stop();
    this.puppet.close();
  }

  #listen() {
    const note = (name, describe) =>
      this.session.on(name, (payload) => this.events.push(`${name} ${describe(payload)}`));
    note('reconnecting', ({ attempt, error }) => `${attempt} ${error?.code}`);
    note('reconnected', ({ resumed }) => (resumed ? 'resumed' : 'afresh'));
    note('shutdown', ({ code, error }) => `${code} ${error?.code ?? 'cleanly'}`);
    note('panel', ({ type }) => type);
    note('error', (error) => error.code ?? error);
    this.session.on('state', (state) => this.#announced.push((this.#heard.state = state)));
    this.session.on('entitlement', ({ status }) => (this.#heard.entitlement = status));
    this.session.actor.on('call.resolved', ({ operation }) => this.settled.push(`${operation}: ok`));
    this.session.actor.on('call.rejected', ({ operation, error }) =>
      this.settled.push(`${operation}: ${error.code}`),
    );
  }
}
