import { setTimeout as delay } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { activate, agree } from './shared-life.js';
import { inEach } from './tabs.js';

export const ONLINE = { status: 'active', isOnline: true };

const socketsOf = (tabs) => inEach(tabs, () => sockets.filter(({ readyState }) => readyState === 1).length);

/** Waits until these tabs have exactly one socket between them, and gives the tab that has it. */
export async function connectedOf(tabs) {
  for (let round = 0; ; round++) {
    const counts = await socketsOf(tabs);
    if (counts.reduce((sum, count) => sum + count) === 1) return tabs[counts.indexOf(1)];
    assert.ok(round < 600, `The tabs have ${counts} sockets`);
    await delay(100);
  }
}

/** Activates the app's tabs. The connected one is hidden, and `visible` is another. */
export async function running(app) {
  await activate(app.tabs[0], app.key);
  await agree(app.tabs, ONLINE);
  const connected = await connectedOf(app.tabs);
  const others = app.tabs.filter((tab) => tab !== connected);
  await others[0].bringToFront();
  await inEach(app.tabs, () => void (window.shown = []));
  return { ...app, connected, others, visible: others[0] };
}

export async function kill(tab) {
  const crashed = new Promise((resolve) => tab.once('error', resolve));
  (await tab.createCDPSession()).send('Page.crash').catch(() => {});
  await crashed;
}

export async function assertNeverOut(tabs) {
  const statuses = await inEach(tabs, () => shown.map(({ status }) => status));
  assert.equal([...new Set(['active', ...statuses.flat()])], ['active']);
}
