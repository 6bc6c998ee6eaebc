import { createActor, fromCallback } from 'xstate';
import { leaseMachine, Sealed } from '../../../machines/index.js';
import { createTime } from '../../../src/calls/clock.js';
import { leaseChannel } from '../../../src/licensing/engine/lease-channel.js';
import { Stage } from '../rig/stage.js';
import { stateOf } from '../rig/themes.js';

const NAME = 'blazeauth-lease:model';
export const US = 'tab 5';

/** The lease chart and its real channel, in a page of which only the storage and the events exist. */
export class LeaseScene extends Stage {
  lease;
  document = { hidden: false };
  #entries = new Map();
  #target = new EventTarget();
  #wire = [];
  /** Whom the owner takes for the tab that connects. */
  #leader = null;
  #globals = {
    document: this.document,
    addEventListener: (type, listener) => this.#target.addEventListener(type, listener),
    removeEventListener: (type, listener) => this.#target.removeEventListener(type, listener),
    localStorage: {
      getItem: (key) => this.#entries.get(key) ?? null,
      removeItem: (key) => this.#entries.delete(key),
      setItem: (key, text) => {
        this.#wire.push(key === NAME ? 'write' : 'ask');
        this.#entries.set(key, text);
      },
    },
  };
  #replaced = Object.keys(this.#globals).map((name) => [
    name,
    Object.getOwnPropertyDescriptor(globalThis, name),
  ]);

  static async start(_model, { inspect }) {
    const scene = new LeaseScene();
    scene.#create(inspect);
    return scene;
  }

  get stored() {
    return JSON.parse(this.#entries.get(NAME) ?? 'null');
  }

  dispatch(type, fields = {}) {
    this.#target.dispatchEvent(Object.assign(new Event(type), fields));
  }

  /** Writes as another tab would, or with no holder removes the lease. */
  store(holder, term) {
    const lease = { holder, term, status: { userId: holder, isOnline: true, problem: null } };
    if (holder) this.#entries.set(NAME, JSON.stringify({ ...lease, at: this.time.now() }));
    else this.#entries.delete(NAME);
    this.dispatch('storage', { key: NAME });
  }

  ask() {
    this.dispatch('storage', { key: `${NAME}:ask`, newValue: 'any' });
  }

  view() {
    const { status, value } = this.lease.getSnapshot();
    return {
      wire: this.#wire.toSorted(),
      settled: [],
      events: this.events.toSorted(),
      state: status === 'active' ? stateOf(value).replace('holding.', '') : status,
      holder: this.stored?.holder ?? null,
      term: this.stored?.term ?? null,
      isOnline: this.stored?.status.isOnline ?? null,
      leader: this.#leader,
    };
  }

  forget() {
    for (const list of [this.#wire, this.events]) list.length = 0;
  }

  /** All of this scene is synchronous. */
  waitUntil() {}

  drain() {}

  get isOver() {
    return this.lease.getSnapshot().status === 'stopped';
  }

  close() {
    this.lease.stop();
    for (const [name, descriptor] of this.#replaced) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else delete globalThis[name];
    }
  }

  #create(inspect) {
    for (const [name, value] of Object.entries(this.#globals))
      Object.defineProperty(globalThis, name, { value, configurable: true });
    const hear = ({ type, leader }) =>
      type === 'wake' ? this.events.push(type) : (this.#leader = leader?.userId ?? null);
    const owner = createActor(fromCallback(({ receive }) => receive(hear))).start();
    this.time = createTime(this.clock);
    const input = { runtime: new Sealed({ appName: 'model', time: this.time }), owner, holder: US };
    const machine = leaseMachine.provide({ actors: { channel: leaseChannel } });
    this.lease = createActor(machine, { input, clock: this.clock, inspect });
    this.lease.subscribe({ error: (error) => this.events.push(`the chart threw ${error}`) });
    this.lease.start();
  }
}
