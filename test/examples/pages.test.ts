import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { controlsOf } from '../element/gate-scene.js';
import { DIALECTS, defer } from '../support/harness.js';

const test = browserSuiteOf('the examples for a browser');
const root = new URL('../..', import.meta.url);

function tabOf(page) {
  const controls = controlsOf(page);
  return {
    ...controls,
    editor: page.getByLabel('Your notes'),
    /** Presses a control of the emulator's panel, which the page links to. */
    async vendor(name: string) {
      const panel = await test.visit(
        await page.getByRole('link', { name: /panel/ }).evaluate(({ href }) => href),
      );
      await panel.getByLabel(name, { exact: true }).click();
      await panel.locator('#toast:not(:empty), [aria-checked=true]').waitFor();
    },
    async enter(key: string) {
      await page.locator('[part~=primary]:visible').waitFor();
      if (!(await controls.button('Activate').isVisible())) await controls.press('Use a license key');
      await controls.fill('License key', key);
      await controls.press('Activate');
    },
  };
}

/** Starts the example as a user does, and opens the address that it prints. */
async function openExample(name: string, dialect = 'flat') {
  const server = spawn(process.execPath, [`examples/${name}/serve.mjs`, '--dialect', dialect], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  defer(() => server.kill() && exited);
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited]);
  return tabOf(await test.visit(/http:\/\/127\.0\.0\.1:\d+\//.exec(line)![0]));
}

async function openSecondTab({ page }) {
  const [tab] = await Promise.all([
    page.waitForEvent('popup'),
    page.evaluate(() => void open(location.href)),
  ]);
  tab.setDefaultTimeout(60_000);
  return tabOf(tab);
}

/** Notes whether the gate's card is ever shown, however briefly. */
function watchForCard() {
  const { attachShadow } = Element.prototype;
  Element.prototype.attachShadow = function (options) {
    const root = attachShadow.call(this, options);
    const look = () =>
      (globalThis.sawCard ||=
        root.host.localName === 'blazeauth-gate' &&
        root.querySelector('[part~=card]:not([hidden])') !== null);
    new MutationObserver(look).observe(root, { subtree: true, attributes: true });
    return root;
  };
}

for (const [name, files, limit] of [
  ['react-gate', ['index.html', 'main.jsx'], 18],
  ['plain-page', ['index.html', 'main.js'], 12],
]) {
  test(`${name} has at most ${limit} lines about licensing`, () => {
    const lines = files
      .flatMap((file) => readFileSync(new URL(`examples/${name}/${file}`, root), 'utf8').split('\n'))
      .filter((line) => /licens|blazeauth/i.test(line));
    console.log(`REPORT: ${name}: ${lines.length} lines`);
    assert.ok(lines.length <= limit, lines.join('\n'));
  });

  for (const dialect of DIALECTS) {
    test(`${name}, ${dialect}: an activation, a second tab, a pause, an unpause and a reload while the service is down`, async () => {
      const first = await openExample(name, dialect);
      const second = await openSecondTab(first);
      const both = (step) => Promise.all([first, second].map(step));
      await both(({ shows }) => shows('Sign in to your account'));
      assert.not.ok(await first.editor.isVisible());

      await first.enter(sample.license);
      await both(({ editor }) => editor.waitFor());

      await first.editor.fill('A draft');
      await first.vendor(`Pause ${sample.license}`);
      await both(({ page }) => page.getByRole('heading', { name: 'License paused' }).waitFor());
      assert.not.ok(await first.editor.isVisible());
      await first.vendor(`Unpause ${sample.license}`);
      await both(({ editor }) => editor.waitFor());
      assert.is(await first.editor.inputValue(), 'A draft');

      // Only one tab connects, and the next step waits for the first one to try.
      await second.page.close();
      await first.vendor('Outage');
      await first.page.addInitScript(watchForCard);
      await Promise.all([
        first.page.waitForResponse((response) => response.status() === 502),
        first.page.reload(),
      ]);
      await first.editor.waitFor();
      assert.is(await first.page.evaluate(() => sawCard), false);
    });
  }
}

test('a wrong, an expired and a lesser key stay out, an account gets in, and a sign-out reaches the other tab', async () => {
  const first = await openExample('react-gate');
  const { enter, shows, press, fill, editor } = first;
  await enter('abc');
  await shows('This key was not recognized.');
  await enter(sample.expiredLicense);
  await shows('Your license has expired.');
  await enter(sample.spareLicense);
  await shows('Your license does not include this feature.');

  await press('Sign out');
  await fill('Email or username', sample.login);
  await fill('Password', 'another-password');
  await press('Sign in');
  await shows('The account name or the password is wrong.');
  await fill('Password', sample.password);
  await press('Sign in');
  await editor.waitFor();

  await first.page.getByText('Manage license').click();
  await press('Sign out');
  await enter(` ${sample.license} `);
  await editor.waitFor();
  const second = await openSecondTab(first);
  await second.page.getByText('Manage license').click();
  await second.press('Sign out');
  await shows('Sign in to your account');
});

test.run();
