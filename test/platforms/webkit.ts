import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { createFolder } from '../package/folder.js';
import { startDeadEnd, type Browser } from './browser.js';
import { fromDebian } from './need.js';

const driver = fromDebian('webkit2gtk-driver', 'WebKitWebDriver');
const display = fromDebian('xvfb xauth', 'xvfb-run');

const ENTER = '\ue007';

/** WebKitGTK, which has Safari's engine on another network library. It is driven by plain WebDriver. */
export const webkit: Browser = {
  name: 'webkit',
  needs: [driver, display],
  async open(proxyPort) {
    const { port, close: freePort } = await startDeadEnd();
    await freePort();
    const child = spawn(
      display.path!,
      ['--auto-servernum', driver.path!, `--port=${port}`, '--host=127.0.0.1'],
      {
        env: { PATH: process.env.PATH, HOME: createFolder().path, NO_AT_BRIDGE: '1' },
        stdio: 'ignore',
        // A group of its own, so that the display, the driver and the browser end together.
        detached: true,
      },
    );
    const exited = once(child, 'exit');
    const end = () => child.exitCode ?? child.signalCode ?? process.kill(-child.pid!);
    process.once('exit', end);

    async function ask(method: string, path: string, body?: object) {
      const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
      const { value } = await response.json();
      if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
      return value;
    }

    // The driver says nothing when it is ready.
    while (!(await ask('GET', '/status').catch(() => false))) {
      if (child.exitCode !== null) throw new Error(`WebKitWebDriver ended with ${child.exitCode}`);
      await pause(100);
    }
    const address = `127.0.0.1:${proxyPort}`;
    const proxy = { proxyType: 'manual', httpProxy: address, sslProxy: address, noProxy: ['127.0.0.1'] };
    const alwaysMatch = { proxy, timeouts: { script: 120_000 } };
    const { sessionId, capabilities } = await ask('POST', '/session', { capabilities: { alwaysMatch } });
    const session = `/session/${sessionId}`;
    return {
      version: `WebKitGTK ${capabilities.browserVersion}`,
      visit: (url) => ask('POST', `${session}/url`, { url }),
      evaluate: (expression) =>
        ask('POST', `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
      enter(text) {
        const actions = [...(text + ENTER)].flatMap((value) => [
          { type: 'keyDown', value },
          { type: 'keyUp', value },
        ]);
        return ask('POST', `${session}/actions`, { actions: [{ type: 'key', id: 'keyboard', actions }] });
      },
      screenshot: () => ask('GET', `${session}/screenshot`),
      async close() {
        await ask('DELETE', session).finally(end);
        await exited;
      },
    };
  },
};
