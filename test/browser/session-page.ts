import { startEmulator } from '../../src/emulator/index.js';
import { CLIENT_ID, defer } from '../support/harness.js';

/** Ways to open a page whose global `session` is authorized. */
export function sessionPages(test) {
  const blankPage = test.pageRunning(new URL('page.js', import.meta.url));

  async function openPage(options) {
    const page = await blankPage();
    const quick = { rateLimit: false, timeout: 60_000, reconnect: { minDelay: 1, maxDelay: 20 } };
    await page.evaluate(async (all) => void (globalThis.session = await openSession(all)), {
      ...quick,
      ...options,
    });
    return page;
  }

  async function withEmulator(server = {}, client = {}) {
    const emulator = await startEmulator({ rateLimit: false, ...server });
    defer(() => emulator.close());
    const { options, apiKey, sample } = emulator;
    const page = await openPage({
      ...options,
      apiKey,
      clientId: CLIENT_ID,
      license: sample.license,
      ...client,
    });
    return { emulator, page };
  }

  return { openPage, withEmulator };
}
