import puppeteer from 'puppeteer-core';
import type { Browser } from './browser.js';
import { fromDebian } from './need.js';

const program = fromDebian('firefox-esr', 'firefox-esr', 'firefox');

/** Puppeteer's profile turns off updates, telemetry and safe browsing. These are the services that it leaves on. */
const QUIET = {
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  'network.trr.mode': 5,
};

export const firefox: Browser = {
  name: 'firefox',
  needs: [program],
  async open(proxyPort) {
    const browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: program.path,
      timeout: 300_000,
      extraPrefsFirefox: {
        ...QUIET,
        'network.dns.disabled': true,
        'network.proxy.type': 1,
        'network.proxy.http': '127.0.0.1',
        'network.proxy.http_port': proxyPort,
        'network.proxy.ssl': '127.0.0.1',
        'network.proxy.ssl_port': proxyPort,
        'network.proxy.allow_bypass': false,
        'network.proxy.failover_direct': false,
      },
    });
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    return {
      version: await browser.version(),
      visit: (url) => page.goto(url),
      evaluate: (expression) => page.evaluate(expression),
      enter: (text) => page.keyboard.type(text).then(() => page.keyboard.press('Enter')),
      screenshot: () => page.screenshot({ encoding: 'base64' }),
      close: () => browser.close(),
    };
  },
};
