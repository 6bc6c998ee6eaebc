import { createSession } from '../../../src/index.js';
import { follow } from './follow.js';
import { APP_REPLY, IDENTITY, LICENSE, LICENSE_REPLY } from './packets.js';
import { Puppet } from './puppet.js';
import { PuppetStage } from './puppet-stage.js';

/** With equal bounds, the jitter picks a wait from half of this to all of it. */
export const BACKOFF = 100;
/** No path runs this long, so only a call with a timeout of its own times out. */
const NEVER = 1e9;

/** A real session, the puppet that it talks to, and a record of all that can be seen from outside. */
export class Scene extends PuppetStage {
  session;
  /** The states that an inspector has shown for the model's call or download. */
  trail = [];
  /** The states that the session has announced since the last move. */
  #announced = [];
  #heard = { state: 'idle', entitlement: 'none' };

  static async start(model, { inspect, patience }) {
    // The rules give exact moments, so no wait is spread.
    Math.random = () => 0;
    const scene = new Scene(patience);
    const { clock } = scene;
    const { dialect = 'flat' } = model;
    const puppet = (scene.puppet = await Puppet.start(dialect));
    const inspectors = [inspect, model.follows && follow(model.follows, scene.trail)].filter(Boolean);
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

  get isOver() {
    return this.session.state === 'closed';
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
