import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as assert from 'uvu/assert';
import { defineLicenseGate, gateSentences } from '../../src/element/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { HOUR, PAUSED, PRO, STATES, controlsOf, serveGate } from './gate-scene.js';

const test = browserSuiteOf('<blazeauth-gate>, under a strict Content Security Policy');
const url = await serveGate();
const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

async function openGate() {
  const page = await test.visit(url);
  return {
    ...controlsOf(page),
    isOpen: () => page.getByText('Paid feature').isVisible(),
    proofs: () => page.evaluate(() => licensing.calls.map(({ proof }) => JSON.stringify(proof))),
  };
}

test('importing and defining it on a server does nothing', () => {
  defineLicenseGate();
  assert.is(globalThis.customElements, undefined);
  assert.throws(() => defineLicenseGate(Promise.resolve()), /must come from createLicensing/);
});

const readings = new Set();

for (const [name, reach] of Object.entries(STATES)) {
  test(`${name} reads like no other state, passes axe-core and fits a phone in light and dark, and can be translated`, async () => {
    const { page, isOpen, ...controls } = await openGate();
    await page.setViewportSize({ width: 320, height: 800 });
    await reach({ page, ...controls });
    assert.is(await isOpen(), /(Ending|Warning)$/.test(name), 'only the warnings show the children');
    const reading = await page.locator('blazeauth-gate, blazeauth-account').last().ariaSnapshot();
    assert.not.ok(readings.has(reading), reading);
    readings.add(reading);
    await page.evaluate(axe);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      const found = await page.evaluate(async () => {
        for (const animation of gate.shadowRoot.getAnimations()) animation.cancel();
        const { violations, passes } = await axe.run(gate, { preload: false });
        return {
          violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          hasContrast: passes.some(({ id }) => id === 'color-contrast'),
          width: document.documentElement.scrollWidth,
        };
      });
      assert.equal(found, { violations: [], hasContrast: true, width: 320 }, colorScheme);
    }

    const shown = await page.evaluate(() => {
      gate.sentences = Object.fromEntries(Object.keys(gateSentences).map((name) => [name, '<i>ß</i>']));
      const labels = [...gate.shadowRoot.querySelectorAll('[aria-label]')];
      return [...gate.shadowRoot.querySelectorAll('p:not(.links), h2, span, button, a, dt')]
        .filter((element) => element.checkVisibility())
        .map((element) => element.textContent)
        .concat(labels.map((element) => element.ariaLabel))
        .filter(Boolean);
    });
    assert.equal([...new Set(shown)], ['<i>ß</i>'], 'every text can be replaced, and stays text');
  });
}

test('the keyboard alone gets past a wrong key, and the focus leads on into the children', async () => {
  const { page, set, shows, refuse, resolve, focused, proofs } = await openGate();
  await page.evaluate(() => document.addEventListener('keydown', ({ key }) => (document.title += key)));
  await set({ status: 'signedOut' });
  for (const key of ['Tab', 'Tab', 'a', 'Enter', 'Enter']) await page.keyboard.press(key);
  await set({ status: 'checking' });
  await shows('Activating…');
  await set({ status: 'signedOut' });
  await refuse({ statusName: 'LicenseNotFound', message: '<b>from the server</b>' });
  assert.is(await page.getByRole('alert').textContent(), gateSentences.wrongKey);
  assert.is(await page.getByLabel('License key').getAttribute('aria-invalid'), 'true');
  assert.is(await focused(), 'key');

  for (const key of ['b', 'Enter']) await page.keyboard.press(key);
  assert.equal(await proofs(), ['"a"', '"ab"']);
  await set(PRO);
  await resolve();
  assert.is(await focused(), gateSentences.active);
  assert.is(await page.locator('[name=key]').inputValue(), '');
  assert.is(await page.title(), 'GateTabTab', "the page's shortcuts hear nothing of the key");
  await page.keyboard.press('Tab');
  assert.is(await focused(), 'Paid feature');

  await set(PAUSED);
  assert.is(await focused(), 'License paused');
  assert.is(await page.getByRole('alert').textContent(), gateSentences.paused);
});

test('it takes no focus from the rest of the page', async () => {
  const { set, button, focused } = await openGate();
  await button('Before').focus();
  for (const snapshot of [{ status: 'signedOut' }, PRO, PAUSED]) await set(snapshot);
  assert.is(await focused(), 'Before');
});

test("a lock closes the children's modal dialog, which would leave the gate inert", async () => {
  const { page, set, press, shows } = await openGate();
  await set(PRO);
  await page.evaluate(() => document.querySelector('dialog').showModal());
  await set(PAUSED);
  await press('Try again');
  await shows('Checking…');
});

test('a lock takes a child out of full screen', async () => {
  const { page, set, press, shows } = await openGate();
  await set(PRO);
  await page.getByText('Paid feature').evaluate((element) => element.requestFullscreen());
  await set(PAUSED);
  await page.waitForFunction(() => document.fullscreenElement === null);
  await press('Try again');
  await shows('Checking…');
});

test('another key can be given up, and the old license still unlocks meanwhile', async () => {
  const { page, set, press, fill, shows, isOpen } = await openGate();
  await set(PAUSED);
  await press('Use another key');
  await fill('License key', 'OTHER-KEY');
  await press('Activate');
  await press('Back');
  await shows('License paused');
  assert.equal(await page.evaluate(() => licensing.calls.map((call) => call.signal.aborted)), [true]);

  await press('Use another key');
  await set(PRO);
  assert.ok(await isOpen());
  await set(PAUSED);
  await shows('License paused');
});

test('a key without the level says so, and a failed retry says why', async () => {
  const { page, set, press, fill, shows, resolve, refuse } = await openGate();
  await set({ status: 'signedOut' });
  await fill('License key', 'BASIC-KEY');
  await press('Activate');
  await set({ status: 'active', levels: ['basic'] });
  await resolve();
  await shows(gateSentences.missingLevel);
  assert.is(await page.getByText(gateSentences.unchanged).count(), 0);
  await press('Try again');
  await refuse({ code: 'timed_out' });
  await shows(gateSentences.offline);

  await page.evaluate(() => (gate.level = 'basic'));
  await shows('Paid feature');
});

test('an account signs in by name or by email, and is asked for a key only when it needs one', async () => {
  const { page, set, accept, press, fill, refuse, proofs, focused } = await openGate();
  await accept('key login email');
  await set({ status: 'signedOut' });
  await press('Sign in with an account');
  assert.not.ok(await page.getByLabel('License key').isVisible());
  await fill('Email or username', ' someone ');
  await fill('Password', ' pass word ');
  await press('Sign in');
  await refuse({ statusName: 'AppUserNotFound' });
  await fill('Email or username', 'a@example.com');
  await press('Sign in');
  await refuse({ statusName: 'AppUserRequiresLicense' });
  assert.is(await focused(), 'key');
  await fill('License key', 'NEW-KEY');
  await accept('login');
  await press('Sign in');
  assert.equal(await proofs(), [
    '{"login":"someone","password":" pass word "}',
    '{"email":"a@example.com","password":" pass word "}',
    '{"login":"a@example.com","password":" pass word ","license":"NEW-KEY"}',
  ]);
});

test("a warning comes when its time does, in the page's language, and stays dismissed until it is needless", async () => {
  const { page, set, press, button } = await openGate();
  const now = new Date(2030, 4, 1, 12).getTime();
  await page.clock.install({ time: now - HOUR });
  await page.clock.pauseAt(now);
  await page.evaluate(() => (gate.lang = 'de'));
  const offline = { ...PRO, confirmedAt: now, offlineUntil: now + 72 * HOUR };
  await set(offline);
  await page.clock.fastForward(47 * HOUR);
  assert.not.ok(await button('Dismiss').isVisible());
  await page.clock.fastForward(HOUR);
  assert.match(await page.locator('[part=notice]').innerText(), /Connect to the internet by 4\. Mai/);

  await press('Dismiss');
  await set(offline);
  assert.not.ok(await button('Dismiss').isVisible());
  await set(PRO);
  await set(offline);
  assert.ok(await button('Dismiss').isVisible());
});

test('variables and parts restyle it', async () => {
  const { page, set, button } = await openGate();
  await set({ status: 'signedOut' });
  await page.evaluate(() => {
    document.styleSheets[0].insertRule('blazeauth-gate { --blazeauth-accent: rgb(1, 2, 3) }');
    document.styleSheets[0].insertRule('blazeauth-gate::part(primary) { color: rgb(4, 5, 6) }');
  });
  const colours = await button('Activate').evaluate((element) => {
    const { backgroundColor, color } = getComputedStyle(element);
    return [backgroundColor, color];
  });
  assert.equal(colours, ['rgb(1, 2, 3)', 'rgb(4, 5, 6)']);
});

test('it starts its licensing, follows a new one or the shared one, and lets go when removed', async () => {
  const { page, set, isOpen } = await openGate();
  await set(PRO);
  assert.is(await page.evaluate(() => licensing.starts), 1);
  await page.evaluate(() => (gate.licensing = null));
  assert.not.ok(await isOpen());
  await page.evaluate((PRO) => defineLicenseGate((globalThis.shared = scriptedLicensing(PRO))), PRO);
  assert.ok(await isOpen());
  await page.evaluate(() => gate.remove());
  assert.equal(await page.evaluate(() => [licensing.listeners.size, shared.listeners.size]), [0, 0]);
  await page.evaluate(() => document.body.append(gate));
  assert.ok(await isOpen());
});

test.run();
