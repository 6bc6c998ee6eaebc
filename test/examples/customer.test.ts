import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { gateSentences } from '../../src/element/index.js';
import { startEmulator } from '../../src/emulator/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { controlsOf } from '../element/gate-scene.js';
import { createConsumer } from '../package/consumer.js';
import { root } from '../package/manifest.js';
import { DIALECTS, defer } from '../support/harness.js';

const test = browserSuiteOf('a customer of the two examples, built from the packed package');

const ENTRIES = { 'react-gate': 'main.jsx', 'plain-page': 'main.js' };
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };
const [EMAIL, PASSWORD] = ['ada@example.test', 'a long password'];

const project = await createConsumer(['react-dom']);
cpSync(join(root, 'examples'), project.path, { recursive: true });

async function filesOf(example: string) {
  const { outputFiles } = await build({
    entryPoints: [join(project.path, example, ENTRIES[example])],
    outdir: 'out',
    bundle: true,
    splitting: true,
    format: 'esm',
    jsx: 'automatic',
    write: false,
  });
  return new Map([
    ['index.html', readFileSync(join(project.path, example, 'index.html'), 'utf8')],
    ['style.css', readFileSync(join(project.path, 'playground/style.css'), 'utf8')],
    ...outputFiles.map(({ path, text }) => [basename(path), text]),
  ]);
}

/** The user is let in first, and remembered a moment later. */
const remembered = (page) => page.waitForFunction(() => localStorage.getItem('blazeauth-license:notes'));

function visitorOf(page) {
  const controls = controlsOf(page);
  const { press, fill } = controls;
  return {
    ...controls,
    editor: page.getByLabel('Your notes'),
    async signUp(email = EMAIL, password = PASSWORD) {
      await fill('Email or username', email);
      await fill('Password', password);
      await press('Create account');
    },
    async enter(key: string, action = 'Activate') {
      await fill('License key', key);
      await press(action);
    },
  };
}

async function visit(example: string, seed = {}) {
  const [files, emulator] = await Promise.all([filesOf(example), startEmulator(seed)]);
  defer(() => emulator.close());
  const { apiKey, options, faults } = emulator;
  files.set('emulator.json', JSON.stringify({ apiKey, options }));
  const server = createServer(({ url }, response) => {
    const name = basename(url!) || 'index.html';
    if (!files.has(name)) response.writeHead(404).end();
    else response.setHeader('Content-Type', TYPES[extname(name)] ?? 'application/json').end(files.get(name));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => server.close());
  const page = await test.visit(`http://127.0.0.1:${server.address().port}/`);
  return {
    ...visitorOf(page),
    emulator,
    files,
    /** A browser's offline mode leaves open sockets alone. */
    async goOffline() {
      await page.context().setOffline(true);
      faults.drop();
    },
    async secondTab() {
      const [tab] = await Promise.all([
        page.waitForEvent('popup'),
        page.evaluate(() => void open(location.href)),
      ]);
      return visitorOf(tab);
    },
  };
}

for (const [example, dialect] of [...DIALECTS.map((each) => ['react-gate', each]), ['plain-page', 'flat']]) {
  test(`${example}, ${dialect}: signs up, reloads, adds a key, opens a second tab, goes offline, comes back and signs out`, async () => {
    const first = await visit(example, { dialect });
    const { page, press, shows, editor, emulator } = first;
    await press('Create an account');
    await first.signUp();
    await editor.waitFor();

    await remembered(page);
    await page.reload();
    await editor.fill('Two words');
    await shows(gateSentences.accountLevel);
    assert.not.match(await page.evaluate(() => JSON.stringify(localStorage)), PASSWORD);
    await first.enter(emulator.sample.license, 'Add key');
    await shows('Pro statistics: 2 words');

    const second = await first.secondTab();
    await second.shows('Pro statistics: 0 words');
    await second.page.getByText('Manage license').click();
    await second.shows(EMAIL);

    await first.goOffline();
    const notice = page.locator('[part=notice]:visible');
    assert.match(
      await notice.innerText(),
      'The license server cannot be reached. You can keep working until',
    );
    await second.shows('Works offline until');
    await editor.fill('Three words now');
    await page.context().setOffline(false);
    await notice.waitFor({ state: 'detached' });
    await shows('Pro statistics: 3 words');

    await second.press('Sign out');
    for (const tab of [first, second]) await tab.shows(gateSentences.accountPrompt);
    await first.fill('Email or username', EMAIL);
    await first.fill('Password', PASSWORD);
    await press('Sign in');
    await shows('Pro statistics: 0 words');
  });
}

for (const example of Object.keys(ENTRIES)) {
  test(`${example}: the text and the focus survive a pause, and the next user sees neither`, async () => {
    const { page, press, enter, editor, emulator } = await visit(example);
    const { sample, panel } = emulator;
    await press('Use a license key');
    await enter(sample.license.replace(/./g, (each) => String.fromCharCode(each.charCodeAt(0) + 0xfee0)));
    await editor.fill('Priv');
    panel.pauseLicense(sample.license);
    await page.getByRole('heading', { name: 'License paused' }).waitFor();
    panel.unpauseLicense(sample.license);
    await page.locator('textarea:focus').waitFor();
    await page.keyboard.type('ate');
    assert.is(await editor.inputValue(), 'Private');

    panel.blacklistLicense(sample.license);
    await press('Use another key');
    await enter(sample.spareLicense);
    await editor.waitFor();
    assert.is(await editor.inputValue(), '');
  });
}

test('where a license is required, a sign-up names each thing that is wrong, and a lapsed account takes a new key', async () => {
  const { page, press, signUp, enter, shows, editor, emulator } = await visit('react-gate', {
    app: { licenseRequired: true },
  });
  const { sample, panel } = emulator;
  await press('Create an account');
  await signUp(sample.login);
  await shows(gateSentences.takenLogin);
  await signUp(EMAIL, 'abc');
  await shows(gateSentences.shortPassword);
  await signUp();
  await shows(gateSentences.signUpNeedsKey);
  await enter(sample.license, 'Create account');
  await editor.fill('A draft');
  await page.getByPlaceholder('Hello from the emulator').waitFor();

  panel.expireLicense(sample.license);
  await shows(gateSentences.noLicense);
  await enter(sample.spareLicense, 'Add key');
  await editor.waitFor();
  assert.is(await editor.inputValue(), 'A draft');
  assert.is(await page.getByText('Pro statistics').count(), 0);
});

test('a failed first activation names its cause: a gateway, a full quota, the network, or too many attempts', async () => {
  const { page, press, enter, shows, emulator } = await visit('react-gate');
  const { sample, faults } = emulator;
  const error = page.locator('[part=error]:visible');
  await press('Use a license key');
  faults.failLookups({ status: 502, body: 'Bad Gateway' });
  await enter(sample.license);
  await shows(gateSentences.serviceFault);
  faults.clear();
  faults.failNext('initialize', 'AppSessionsQuotaExceeded');
  await press('Activate');
  await shows(gateSentences.busy);

  await page.context().setOffline(true);
  await press('Activate');
  await shows(gateSentences.offline);
  await page.context().setOffline(false);
  await error.waitFor({ state: 'detached' });

  for (let attempt = 0; attempt < 40; attempt++) {
    await enter(`WRONG-KEY-${attempt}`);
    if ((await error.innerText()) !== gateSentences.wrongKey) break;
  }
  assert.match(await error.innerText(), /too many attempts.* try again in \d+ (second|minute)/);
});

test('a sign-up whose reply is lost says so and can be repeated, and a reload in an outage says how long it works', async () => {
  const { page, press, signUp, shows, editor, emulator } = await visit('react-gate');
  await press('Create an account');
  emulator.faults.dropNext('createAccount');
  await signUp();
  await shows(gateSentences.mayHaveRun);
  await press('Create account');
  await editor.waitFor();

  await remembered(page);
  emulator.faults.failLookups({ status: 502, body: 'Bad Gateway' });
  await page.reload();
  await shows('Your license cannot be checked at the moment. You can keep working until');
  await press('Dismiss');
  assert.equal([await page.locator('[part=notice]:visible').count(), await editor.isVisible()], [0, true]);
});

test('after a deploy has replaced the chunks, the form says to reload', async () => {
  const { press, enter, shows, emulator, files } = await visit('react-gate');
  await press('Use a license key');
  files.clear();
  await enter(emulator.sample.license);
  await shows(gateSentences.setup);
});

test.run();
