import axe from 'axe-core';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { nextEvent } from '../support/harness.js';
import { tempFile, tempFolder } from './command.js';
import { runningEmulator } from './running-emulator.js';

const test = browserSuiteOf("the panel's page");
const TABS = ['Licenses', 'Accounts', 'Sessions', 'Variables', 'Files', 'Blacklist'];

async function openPanel(...flags: string[]) {
  const emulator = await runningEmulator(...flags);
  const page = await test.visit(emulator.printed.panelUrl);
  const dialog = page.getByRole('dialog');
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  await page.getByText('Live', { exact: true }).waitFor();
  return {
    ...emulator,
    page,
    dialog,
    press,
    tab: (name: string) => page.getByRole('tab', { name }).click(),
    row: (...texts: string[]) =>
      texts.reduce((rows, hasText) => rows.filter({ hasText }), page.locator('tbody tr')),
    focused: () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
    async choose(name: string, item: string) {
      await press(`More actions for ${name}`);
      await page.getByRole('menuitem', { name: item }).click();
    },
    async submit(fields = {}) {
      for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).fill(value);
      await page.locator('#submit').click();
      await dialog.waitFor({ state: 'hidden' });
    },
  };
}

test('a license is added, used, paused, changed and deleted, and the page follows', async () => {
  const { page, dialog, press, submit, choose, row, tab, open } = await openPanel();
  await press('Add license');
  await dialog.getByLabel('Key').fill('abc');
  await page.keyboard.press('Enter');
  await dialog.getByText('key must have 6 to 64 characters').waitFor();
  await submit({ Key: 'NEW KEY 1', Levels: 'gold, team', Days: '7' });
  await row('NEW KEY 1', 'Unused', 'After 7 days').waitFor();

  const session = await open({ license: 'NEW KEY 1' });
  assert.equal(session.entitlement.levels, ['gold', 'team']);
  await row('NEW KEY 1', 'Active', 'test-device').waitFor();
  await page.getByRole('listitem').filter({ hasText: 'authorizeByLicense' }).getByText('Ok').waitFor();
  await choose('NEW KEY 1', 'Set levels');
  await submit({ Levels: 'silver' });
  assert.equal((await session.getCurrentLicense()).levels, ['silver']);
  const [event] = await Promise.all([nextEvent(session, 'panel'), press('Pause NEW KEY 1')]);
  assert.is(event.name, 'LicensePaused');
  await choose('NEW KEY 1', 'Delete license');
  await submit();
  assert.is(await row('NEW KEY 1').count(), 0);

  await tab('Sessions');
  await row('test-device', 'Authorized').waitFor();
  await press('Disconnect all');
  await page.getByText('No client is connected').waitFor();
});

test('an account, a protected variable and an upload reach a client, also after a restart that the page follows', async () => {
  const state = ['--state', `${tempFolder()}/state.json`];
  const { page, dialog, press, submit, tab, row, printed, kill } = await openPanel(...state);
  await tab('Accounts');
  await press('Add account');
  await submit({ 'Login or email': 'ann@example.test', Password: ' made up ', Levels: 'free' });
  await tab('Variables');
  await press('Change feature-flags');
  await submit({ Content: 'one\ntwo' });
  await row('feature-flags', 'Protected').waitFor();
  await tab('Files');
  await press('Add file');
  const buffer = Buffer.from([0, 255, 1]);
  await dialog.getByLabel('upload').setInputFiles({ name: 'any', mimeType: 'image/png', buffer });
  await submit({ Name: 'logo.png' });

  await kill();
  await page.getByText('The emulator has stopped').waitFor();
  await page.getByRole('switch', { name: 'Outage' }).click();
  await page.getByText('The emulator is not running').waitFor();
  const { open } = await runningEmulator(...state, '--panel-port', new URL(printed.panelUrl).port);
  const session = await open();
  const { levels } = await session.authorizeByCredentials({
    email: 'ann@example.test',
    password: ' made up ',
  });
  assert.equal(levels, ['free']);
  assert.is(await session.getVariable('feature-flags'), 'one\ntwo');
  assert.equal([...(await session.download('logo.png'))], [...buffer]);
  await row('logo.png').locator('[data-heading=Downloads]', { hasText: '1' }).waitFor();
  assert.is(await page.getByText('The emulator has stopped').count(), 0);
});

test('the keyboard reaches everything, and keeps its place while rows change', async () => {
  const { page, dialog, row, focused, act } = await openPanel();
  const keys = async (...names: string[]) => {
    for (const name of names) await page.keyboard.press(name);
  };
  await keys('Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Space');
  await page.getByRole('switch', { name: 'Outage', checked: true }).waitFor();
  await keys('Tab', 'Tab', 'Tab', 'Tab', 'ArrowLeft');
  assert.match(await focused(), 'Blacklist');
  await keys('Home', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter');
  await row(sample.license, 'Paused').waitFor();
  assert.is(await focused(), `Unpause ${sample.license}`);

  await keys('Tab', 'Enter', 'ArrowUp');
  assert.is(await focused(), 'Delete license…');
  await act('unpause');
  await row(sample.license, 'Unused').waitFor();
  await keys('Escape');
  assert.is(await focused(), `More actions for ${sample.license}`);
  await keys('Enter', 'Enter', 'Enter');
  await row(sample.license, 'After 60 days').waitFor();
  await dialog.waitFor({ state: 'hidden' });
  await page.locator(`[aria-label="More actions for ${sample.license}"]:focus`).waitFor();
  await keys('Enter', 'End', 'Enter', 'Tab', 'Enter');
  await page.locator('[role=tab]:focus', { hasText: 'Licenses 4' }).waitFor();
});

test('1,000 licenses are shown a page at a time, can be searched, and a change redraws one row', async () => {
  const licenses = Array.from({ length: 1000 }, (_, index) => ({ key: `KEY-${1000 + index}` }));
  const { page, press, row, act } = await openPanel('--seed', tempFile(JSON.stringify({ licenses })));
  assert.is(await row().count(), 25);
  await press('Next');
  await page.getByText('26 to 50 of 1,000').waitFor();
  await page.getByLabel('Search licenses').fill('key-150');
  assert.is(await row().count(), 10);
  await row().evaluateAll((rows) => rows.forEach((each) => (each.dataset.old = '')));
  await act('pause KEY-1503');
  await row('KEY-1503', 'Paused').waitFor();
  assert.is(await page.locator('[data-old]').count(), 9);
});

test("a client's text stays text, and every view passes axe-core and fits its window, in light and dark", async () => {
  const { page, press, tab, row, open, act } = await openPanel();
  const markup = '<img src=x>"\u202e';
  const session = await open({ clientId: markup + 'w'.repeat(50), license: sample.license });
  await session.createAccount({ login: markup + 'w'.repeat(300), password: 'made-up', comment: markup });
  await session.getVariable(markup).catch(() => {});
  await act(`blacklist-client ${markup}`);
  await act(`add-license ${'W'.repeat(64)} ${'w'.repeat(40)}`);
  await act('full-quota on');
  await page.getByRole('switch', { checked: true }).waitFor();
  await page.evaluate(axe.source);

  async function check(what: string) {
    for (const [colorScheme, width] of [
      ['light', 1280],
      ['dark', 800],
      ['dark', 320],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      const faults = await page.evaluate(async () => [
        ...(await axe.run({ preload: false })).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        ...[...document.querySelectorAll('html, .card, dialog')]
          .filter((box) => box.scrollWidth > box.clientWidth)
          .map((box) => `overflows: ${box.id || box.tagName}`),
      ]);
      assert.equal(faults, [], `${what}, ${colorScheme}, ${width} px: ${faults}`);
    }
    assert.is(await page.locator('img').count(), 0);
  }
  for (const name of TABS) {
    await tab(name);
    await check(name);
  }
  await row('<img src=x>"\\u202e').waitFor();
  await tab('Licenses');
  await press(`More actions for ${sample.license}`);
  await check('the menu');
  await page.keyboard.press('Escape');
  await press('Add license');
  await check('the form');
});

test.run();
