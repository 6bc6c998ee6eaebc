import * as assert from 'uvu/assert';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { ACCOUNT, FREE, HOUR, PAUSED, PRO, controlsOf, serveGate } from './gate-scene.js';

const test = browserSuiteOf('the gate, wherever an element can be put');
const url = await serveGate();

async function openGate() {
  const controls = controlsOf(await test.visit(url));
  await controls.page.evaluate(() => {
    /** A component with a dialog in its shadow root. */
    globalThis.component = (mode) => {
      const host = document.createElement('div');
      globalThis.dialog = host.attachShadow({ mode }).appendChild(document.createElement('dialog'));
      dialog.textContent = 'A dialog';
      return host;
    };
    globalThis.addGate = (parent = gate.parentNode) =>
      parent.appendChild(Object.assign(document.createElement('blazeauth-gate'), { licensing }));
  });
  return controls;
}

const PLACES = {
  "a child's shadow root": () => gate.append(component('open')),
  "a child's closed shadow root": () => gate.append(component('closed')),
  'a child that is slotted into a gate in a shadow root': () => {
    const shell = document.querySelector('main').appendChild(document.createElement('div'));
    shell.attachShadow({ mode: 'open' }).append(gate);
    gate.append(document.createElement('slot'));
    shell.append(component('open'));
  },
};

for (const [place, put] of Object.entries(PLACES)) {
  for (const when of ['before', 'during']) {
    test(`the card can be used though a modal dialog opens ${when} a lock, in ${place}`, async () => {
      const { page, set, press, shows } = await openGate();
      await set(when === 'before' ? PRO : PAUSED);
      await page.evaluate(put);
      await page.evaluate(() => dialog.showModal());
      await set(PAUSED);
      if (place.includes('closed')) await page.mouse.move(5, 5);
      await press('Try again');
      await shows('Checking…');
      await set(PRO);
      assert.ok(
        await page.evaluate(() => (dialog.showModal(), dialog.checkVisibility())),
        'dialogs work again',
      );
      assert.is(await page.evaluate(() => gate.shadowRoot.querySelector('dialog')), null);
    });
  }
}

test('a dialog that a child opens during the first check is still there for a returning user', async () => {
  const { page, set } = await openGate();
  await page.evaluate(() => document.querySelector('dialog').showModal());
  await set(PRO);
  assert.ok(await page.getByText('Paid dialog').isVisible());
});

test("it leaves alone the page's own modal dialog, and one that holds the gate", async () => {
  const { page, set, press, shows } = await openGate();
  await page.evaluate(() => (document.body.append(component('open')), dialog.showModal()));
  await set(PAUSED);
  await page.mouse.move(5, 5);
  assert.equal(await page.evaluate(() => [dialog.open, gate.shadowRoot.querySelector('dialog')]), [
    true,
    null,
  ]);
  await page.evaluate(() => dialog.append(gate));
  await press('Try again');
  await shows('Checking…');
});

test('a click and the Enter key work in a frame that is sandboxed without allow-forms', async () => {
  const page = await test.visit(`${url}sandbox`);
  const frame = page.frames()[1];
  await frame.evaluate(() => licensing.set({ status: 'signedOut' }));
  const { press, fill, refuse, calls } = controlsOf(frame);
  await press('Activate');
  await fill('License key', 'A-KEY');
  await press('Activate');
  await refuse({ statusName: 'LicenseNotFound' });
  await frame.getByLabel('License key').press('Enter');
  assert.equal(await calls(), [
    ['activate', '"A-KEY"'],
    ['activate', '"A-KEY"'],
  ]);
});

test('it keeps its styles and works in a pop-out window, and back again', async () => {
  const { page, set } = await openGate();
  await set({ status: 'signedOut' });
  const [popOut] = await Promise.all([
    page.waitForEvent('popup'),
    page.evaluate(() => void open().document.body.append(gate)),
  ]);
  const colourIn = (where) =>
    controlsOf(where)
      .button('Activate')
      .evaluate((button) => getComputedStyle(button).backgroundColor);
  assert.is(await colourIn(popOut), 'rgb(47, 84, 217)');
  await controlsOf(popOut).fill('License key', 'A-KEY');
  await popOut.keyboard.press('Enter');
  await controlsOf(popOut).shows('Activating…');
  await page.evaluate(() => document.body.append(gate));
  assert.is(await colourIn(page), 'rgb(47, 84, 217)');
  assert.equal(await page.evaluate(() => [licensing.listeners.size, licensing.calls[0].signal.aborted]), [
    1,
    false,
  ]);
});

test('in a right-to-left page, an email address is drawn in order', async () => {
  const { page, set, accept, fill } = await openGate();
  const name = '12345@example.test';
  const directionOf = (locator) => locator.evaluate((element) => getComputedStyle(element).direction);
  await page.evaluate(() => (document.dir = 'rtl'));
  await accept('email');
  await set({ status: 'signedOut' });
  await fill('Email', name);
  assert.is(await directionOf(page.getByLabel('Email')), 'ltr');
  await set({ ...FREE, user: { ...ACCOUNT, name } });
  assert.is(await directionOf(page.getByText(name)), 'ltr');
  assert.is(await directionOf(page.locator('[part~=card]')), 'rtl');
});

test("in a shadow root it takes the page's language, and gives the focus back", async () => {
  const { page, set, focused, shows } = await openGate();
  await page.evaluate(() => {
    const shell = document.querySelector('main').appendChild(document.createElement('div'));
    shell.lang = 'de';
    shell.attachShadow({ mode: 'open' }).append(gate);
    gate.append(Object.assign(document.createElement('input'), { name: 'notes' }));
  });
  const active = { ...PRO, expiresAt: new Date(2020, 4, 4).getTime() + HOUR };
  await set(active);
  await page.locator('[name=notes]').focus();
  await set(PAUSED);
  assert.is(await focused(), 'License paused');
  await set(active);
  assert.is(await focused(), 'notes');
  await shows('4. Mai');
});

test("an extension's content script, which has no custom elements, gets a clear error", async () => {
  const { page } = await openGate();
  const error = await page.evaluate(() => {
    Object.defineProperty(globalThis, 'customElements', { value: null });
    try {
      defineLicenseGate(licensing);
    } catch ({ code, message }) {
      return { code, message };
    }
  });
  assert.is(error.code, 'unsupported');
  assert.match(error.message, 'content script');
});

/** For each gate of the page: whether it shows the card. */
const cards = (page) =>
  page
    .locator('blazeauth-gate')
    .evaluateAll((gates) =>
      gates.map((each) => each.shadowRoot.querySelector('[role=group]').checkVisibility()),
    );

test('two gates show one form, which either can take, and which passes on when its gate goes', async () => {
  const { page, set, press, focused } = await openGate();
  await page.evaluate(() => void (globalThis.second = addGate()));
  await set({ status: 'signedOut' });
  assert.equal(await cards(page), [true, false]);
  await press('Unlock');
  assert.equal([await cards(page), await focused()], [[false, true], 'key']);

  await page.evaluate(() => (second.hidden = true));
  await page.locator('blazeauth-gate').first().getByLabel('License key').waitFor();
  await page.evaluate(() => ((second.hidden = false), gate.remove()));
  assert.equal(await cards(page), [true]);
});

test('two gates show one warning, which passes on when its gate shuts', async () => {
  const { page, set } = await openGate();
  await page.clock.install();
  await page.evaluate(() => void addGate());
  const warned = () =>
    page.locator('[part=notice]').evaluateAll((notices) => notices.map((each) => each.checkVisibility()));
  const ending = { ...PRO, expiresAt: Date.now() + HOUR };
  await set(ending);
  await page.clock.runFor(3000);
  assert.equal(await warned(), [true, false]);
  await set({ ...ending, levels: [] });
  assert.equal(await warned(), [false, true]);
});

test('a lock puts the card where the user is at work, and outside any gate that it hides', async () => {
  const { page, set, focused } = await openGate();
  await page.evaluate(() =>
    addGate().append(Object.assign(document.createElement('input'), { name: 'notes' })),
  );
  await set(PRO);
  await page.locator('[name=notes]').focus();
  await set(PAUSED);
  assert.equal(await cards(page), [false, true]);
  await set(PRO);
  assert.is(await focused(), 'notes');

  // The inner gate has followed the licensing for longer, so it hears first.
  await page.evaluate(() => {
    gate.level = null;
    gate.append(gate.nextElementSibling);
    gate.licensing = null;
    gate.licensing = licensing;
  });
  await set(PAUSED);
  assert.equal(await cards(page), [true, false]);
});

test('a rejected key is not carried into the account form', async () => {
  const { page, set, accept, fill, press, refuse } = await openGate();
  await accept('key login');
  await set({ status: 'signedOut' });
  await fill('License key', 'WRONG-KEY');
  await press('Activate');
  await refuse({ statusName: 'LicenseNotFound' });
  await press('Sign in with an account');
  await fill('Username', 'someone');
  await fill('Password', 'a-password');
  await press('Sign in');
  await refuse({ statusName: 'AppUserRequiresLicense' });
  assert.is(await page.getByLabel('License key').inputValue(), '');
});

test.run();
