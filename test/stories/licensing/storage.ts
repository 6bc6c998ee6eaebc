// A licensing that spins would never let the simulated time move on.
const MOST_CALLS_AT_ONCE = 2_000;
/** How long a slow call takes, and how old a stale read can be. */
export const SLOW = 1_500;

export const STORE = ['load', 'save'];
export const CIPHER = ['encrypt', 'decrypt'];

const reversed = (text) => [...text].reverse().join('');

/**
 * The one text that all instances share, the cipher, the cache, and their faults.
 *
 * A fault is `{ calls, kind, slot, isOnce }`. A call that `fails` rejects, and one that `lies` rejects after it has
 * had its effect. One that `hangs` goes on when the faults end, one that `is lost` never does, and one that `is slow`
 * takes 1.5 s. A store that `is full` can only delete, and one that `is stale` shows others' writes 1.5 s late.
 */
export class Storage {
  /** Every text that the store has held, each with `at` and its `writer`. */
  versions = [{ text: '', at: -Infinity }];
  /** What the cache of variables holds. */
  copies = new Map();
  faults = [];
  /** Is told of each write, with the number of the version that its writer knew. */
  onWrite = (_write) => {};
  isSpinning = false;
  #world;
  #hung = [];
  #watchers = new Set();
  #burst = { at: 0, calls: 0 };

  constructor(world) {
    this.#world = world;
  }

  get version() {
    return this.versions.length - 1;
  }

  mend() {
    this.faults = [];
    for (const resume of this.#hung.splice(0)) resume();
  }

  /** The lasting faults that one of these calls would meet. */
  faultsOf(instance, calls) {
    return this.faults.filter(
      (fault) =>
        !fault.isOnce && fault.kind !== 'is stale' && calls.some((call) => concerns(fault, instance, call)),
    );
  }

  /** The `store` option of one instance. */
  storeOf(instance) {
    const { clock, setting } = this.#world;
    let seen = -1;
    let visible = this.version;

    const read = () => {
      const isStale = this.faults.some(
        (fault) => fault.kind === 'is stale' && concerns(fault, instance, 'load'),
      );
      const latest = this.versions.findLastIndex(
        ({ at, writer }) => !isStale || writer === instance || at <= clock.now() - SLOW,
      );
      return (visible = Math.max(visible, latest));
    };
    const write = (text, known, calledAt) => {
      const isBlind = this.versions[known]?.text !== this.versions.at(-1).text;
      this.versions.push({ text, at: clock.now(), writer: instance });
      seen = this.version;
      this.onWrite({ writer: instance, text, known, isBlind, calledAt });
      this.#notify(instance);
    };

    const load = async () => {
      const before = read();
      await this.#call(instance, 'load', () => {});
      seen = Math.max(seen, before);
      return this.versions[before].text;
    };
    const save = (text) => {
      const [known, calledAt] = [seen, clock.now()];
      return this.#call(instance, 'save', () => write(text, known, calledAt), text);
    };
    const swap = (before, text) => {
      const calledAt = clock.now();
      const attempt = () => {
        const isSame = before === this.versions.at(-1).text;
        if (isSame) write(text, this.version, calledAt);
        else if (read() < this.version) instance.troubled('save');
        return isSame;
      };
      return this.#call(instance, 'save', attempt, text);
    };
    const watch = (listener) => {
      const watcher = { instance, listener };
      this.#watchers.add(watcher);
      return () => this.#watchers.delete(watcher);
    };
    return { load, save, ...(setting.swaps && { swap }), ...(setting.notices !== 'none' && { watch }) };
  }

  /** The `cipher` option of one instance. */
  cipherOf(instance) {
    const decrypt = (text) => {
      if (!text.startsWith('sealed:')) throw new Error(`SECRET: cannot decrypt ${text}`);
      return reversed(text.slice('sealed:'.length));
    };
    return {
      encrypt: (text) => this.#call(instance, 'encrypt', () => `sealed:${reversed(text)}`),
      decrypt: (text) => this.#call(instance, 'decrypt', () => decrypt(text)),
    };
  }

  /** The `cache` option of one instance. */
  cacheOf(instance) {
    const { copies } = this;
    const call = (effect) => this.#call(instance, 'cache', effect);
    return {
      get: (key) => call(() => copies.get(key)),
      set: (key, bytes) => call(() => copies.set(key, bytes)),
      delete: (key) => call(() => copies.delete(key)),
      keys: () => call(() => [...copies.keys()]),
    };
  }

  /** How long after a write this instance is told of it. */
  delayOf(instance) {
    const isStale = this.faults.some(
      (fault) => fault.kind === 'is stale' && concerns(fault, instance, 'load'),
    );
    return isStale ? SLOW : this.#world.setting.noticeDelay;
  }

  #notify(writer) {
    for (const watcher of this.#watchers) {
      if (watcher.instance === writer && this.#world.setting.notices === 'to the others') continue;
      const tell = () => this.#watchers.has(watcher) && watcher.listener();
      const delay = this.delayOf(watcher.instance);
      if (delay === 0) queueMicrotask(tell);
      else this.#world.clock.setTimeout(tell, delay);
    }
  }

  async #call(instance, call, effect, text) {
    const { clock } = this.#world;
    if (this.#burst.at !== clock.now()) this.#burst = { at: clock.now(), calls: 0 };
    this.isSpinning ||= ++this.#burst.calls > MOST_CALLS_AT_ONCE;
    const fault = this.faults.find(
      (one) => concerns(one, instance, call) && one.kind !== 'is stale' && (one.kind !== 'is full' || text),
    );
    if (fault?.isOnce) this.faults.splice(this.faults.indexOf(fault), 1);
    if (fault) instance.troubled(call, fault.kind);

    if (fault?.kind === 'is lost' || this.isSpinning) await new Promise(() => {});
    if (fault?.kind === 'hangs') await new Promise((resume) => this.#hung.push(resume));
    if (fault?.kind === 'is slow') await new Promise((resume) => clock.setTimeout(resume, SLOW));
    if (fault) instance.troubled(call, fault.kind);

    // What a store or a cipher throws may quote its text.
    const failure = () => Object.assign(new Error(`SECRET ${text}`), { code: 'EIO' });
    if (!instance.isRunning || fault?.kind === 'fails' || fault?.kind === 'is full') throw failure();
    const result = effect();
    if (fault?.kind === 'lies') throw failure();
    return result;
  }
}

function concerns({ calls, slot }, instance, call) {
  return calls.includes(call) && (slot ?? instance.slot) === instance.slot;
}
