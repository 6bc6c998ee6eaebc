import { setImmediate } from 'node:timers/promises';
import { memoryStore } from '../../src/licensing/index.js';
import { onTestClock, reversingCipher, standing } from './scene.js';

export const FAULTS = {
  throws: () => Promise.reject(new Error('locked')),
  hangs: () => new Promise(() => {}),
};

/** The same object, whose methods can be replaced for a while through `faults`. */
function unreliable(target) {
  const faults = {};
  const wrap = ([name, method]) => [name, (...args) => (faults[name] ?? method)(...args)];
  return { ...Object.fromEntries(Object.entries(target).map(wrap)), faults };
}

/** A store that tells everyone of each save a moment later, as a browser does. */
export function sharedStore() {
  const { load, save } = memoryStore();
  const listeners = new Set();
  const store = {
    saves: 0,
    load,
    async save(text) {
      store.saves++;
      await save(text);
      void setImmediate().then(() => listeners.forEach((listener) => listener()));
    },
    watch: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  };
  return store;
}

export async function withKeychain(common = {}, server = {}) {
  const [store, cipher] = [unreliable(memoryStore()), unreliable(reversingCipher)];
  const scene = await onTestClock({ store, cipher, ...common }, server);
  const faultsOf = (method) => (method in store ? store : cipher).faults;
  const fail = (method, fault) => ((faultsOf(method)[method] = fault), () => delete faultsOf(method)[method]);
  /** What a start with no network would show, with working storage. */
  async function restartOffline() {
    const end = scene.outage();
    const licensing = await scene.open({ store: memoryStore(await store.load()), cipher: reversingCipher });
    end();
    return standing(licensing);
  }
  /** Lets time pass, also while licensing waits for storage. */
  async function wait(duration) {
    for (let left = duration; left > 0; left -= 500) await (scene.clock.advance(500), setImmediate());
  }
  return { ...scene, store, fail, restartOffline, wait };
}
