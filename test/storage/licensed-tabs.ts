import { createConsumer } from '../package/consumer.js';
import { service } from './shared-life.js';
import { tabSuiteOf } from './tabs.js';

/** Runs in the page. It notes each socket, save and status, and a cookie locks its cipher. */
async function startLicensing({ hasCipher, ...options }) {
  Object.assign(window, { sockets: [], saves: 0, shown: [] });
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      sockets.push(this);
    }
  };
  addEventListener('storage', ({ key }) => key === 'blazeauth-license:app' && saves++);
  const real = browserCipher();
  const lockable = (work) => (text) =>
    document.cookie.includes('locked=true') ? Promise.reject(new Error('Locked')) : work(text);
  const cipher = { encrypt: lockable(real.encrypt), decrypt: lockable(real.decrypt) };
  window.licensing = await openLicensing({ ...options, ...(hasCipher && { cipher }) });
  licensing.subscribe(({ status, isOnline }) => shown.push({ status, isOnline }));
  return licensing.status;
}

/** A suite whose tabs run licensing from the packed package. */
export async function licensedTabSuiteOf(title: string) {
  const source = "export { browserCipher, openLicensing } from 'blazeauth-session/licensing';";
  const test = tabSuiteOf(title, source, (await createConsumer()).path);

  async function app(count, { host, fault, ...more } = {}, server = {}) {
    const { emulator, options, key } = await service(server);
    const site = await test.site({ host, fault });
    const start = (tab, own = {}) => tab.evaluate(startLicensing, { ...options, ...more, ...own });
    const restart = (tab, own) => tab.reload().then(() => start(tab, own));
    const tabs = await site.openMany(count);
    await Promise.all(tabs.map((tab) => start(tab)));
    return { ...site, emulator, key, tabs, start, restart };
  }
  return Object.assign(test, { app });
}
