import { device, eventually, reaches, settableClock } from '../licensing/scene.js';

export const NAME = 'feature-flags';
export const FILE = 'rules.bin';
export const SECRET = 'worth paying for';
export const CONTENT = 'the content of the file';

export const textOf = (bytes) => Buffer.from(bytes).toString();

/** A device whose cache is a `Map` that outlasts a restart, and whose calendar the test moves. */
export async function reader(server = {}, common = {}) {
  const cache = new Map();
  const clock = settableClock();
  const scene = await device(
    {
      variables: { [NAME]: { content: SECRET, protected: true }, other: 'another' },
      files: { [FILE]: CONTENT },
      ...server,
    },
    { cache, clock, ...common },
  );
  const { emulator } = scene;

  /** An activated application that has read the variable and the file. */
  async function stocked(more?, proof?) {
    const licensing = await scene.activated(more, proof);
    await licensing.getVariable(NAME);
    await licensing.getFile(FILE);
    return licensing;
  }

  return {
    ...scene,
    cache,
    clock,
    stocked,
    /** Lets time pass without breaking the connection, as a jump of the calendar alone would. */
    async age(licensing, milliseconds) {
      clock.move(milliseconds);
      await licensing.refresh();
      await reaches(licensing, { isOnline: true });
    },
    /** Closes the application and starts it again with the service down. */
    async restartOffline(licensing, more?) {
      await licensing.close();
      const restore = scene.outage();
      return Object.assign(await scene.open(more), { restore });
    },
    asked: (operation = 'getVariable') => emulator.packets(operation).length,
    emptied: () => eventually(() => cache.size === 0),
  };
}

/** A cache over `entries` with some methods replaced. */
export function cacheOver(entries, methods) {
  return {
    get: async (key) => entries.get(key),
    set: async (key, bytes) => entries.set(key, bytes),
    delete: async (key) => entries.delete(key),
    keys: async () => [...entries.keys()],
    ...methods,
  };
}

/** A promise with its `resolve`. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
