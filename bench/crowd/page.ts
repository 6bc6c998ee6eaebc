import { platform as device } from '../../src/licensing/platform.js';
import { platform as web } from '../../src/licensing/web/platform.js';

/**
 * Puts the crowd's clients in visible tabs of one origin. Unlike in a browser, a tab also hears of its own changes
 * to `localStorage`. Gives a function that fires an event in every tab.
 */
export function standInForPage(crowd) {
  const listeners = new Map();
  const listenersOf = (type) => listeners.get(type) ?? listeners.set(type, new Set()).get(type);
  const fire = (type, fields) => [...listenersOf(type)].forEach((listener) => listener({ type, ...fields }));
  const items = new Map();
  const getItem = (key) => items.get(key) ?? null;
  function setItem(key, newValue) {
    if (getItem(key) === newValue) return;
    items.set(key, newValue);
    queueMicrotask(() => fire('storage', { key, newValue }));
  }
  crowd.replace(globalThis, {
    document: { hidden: false },
    localStorage: { getItem, setItem, removeItem: (key) => setItem(key, null) },
    addEventListener: (type, listener) => listenersOf(type).add(listener),
    removeEventListener: (type, listener) => listenersOf(type).delete(listener),
  });
  const { watchWake, watchShown, hasTabs } = web;
  crowd.replace(device, { watchWake, watchShown, hasTabs });
  return fire;
}
