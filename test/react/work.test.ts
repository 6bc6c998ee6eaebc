import * as assert from 'uvu/assert';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { ACCOUNT, KEY_USER, PAUSED, PRO, controlsOf, problem } from '../element/gate-scene.js';

const test = browserSuiteOf("a user's work and variables, in React");
const blankPage = test.pageRunning(new URL('work-page.js', import.meta.url));

const FIRST = { ...PRO, user: ACCOUNT };
const SECOND = { ...PRO, user: KEY_USER };

async function mounted(tree: string, isFull = true) {
  const page = await blankPage();
  await page.evaluate((args) => mount(...args), [tree, isFull]);
  return {
    ...controlsOf(page),
    editor: page.locator('textarea'),
    gives: (text: string) => page.locator('output', { hasText: text }).waitFor(),
    answer: (value: string) => page.evaluate((value) => licensing.calls.at(-1).resolve(value), value),
    reads: () =>
      page.evaluate(() =>
        licensing.calls.filter((call) => !call.signal.aborted).map((call) => [call.proof, call.fresh]),
      ),
  };
}

test('keepMounted mounts nothing before the user is in, and then hides their work through any lock', async () => {
  const { page, set, editor, shows } = await mounted('kept');
  await set({ ...PAUSED, user: ACCOUNT });
  await shows('Locked');
  assert.is(await editor.count(), 0);
  await set(FIRST);
  await editor.fill('Draft');
  await page.evaluate(() => document.querySelector('dialog').showModal());
  for (const lock of [{ ...PAUSED, user: ACCOUNT }, { ...FIRST, levels: [] }, { status: 'checking' }]) {
    await set(lock);
    assert.equal([await editor.count(), await editor.isVisible()], [1, false]);
    assert.is(await page.locator('dialog[open]').count(), 0);
    await set(FIRST);
    assert.equal([await editor.inputValue(), await editor.isVisible()], ['Draft', true]);
  }
});

for (const tree of ['kept', 'plain']) {
  test(`${tree}: work never passes to another user, however they come in`, async () => {
    const { set, editor } = await mounted(tree);
    for (const between of [
      [],
      [{ ...PAUSED, user: ACCOUNT }],
      [{ status: 'signedOut' }],
      [{ ...SECOND, levels: [] }],
    ]) {
      await set(FIRST);
      await editor.fill('Private');
      for (const snapshot of between) await set(snapshot);
      if (between[0]?.status !== 'locked' && between[0])
        assert.is(await editor.count(), 0, 'it has left the page');
      await set(SECOND);
      assert.is(await editor.inputValue(), '');
    }
  });
}

test('with a handle that names no user, work survives a pause but not a revocation', async () => {
  const { set, editor } = await mounted('kept', false);
  await set(PRO);
  await editor.fill('Draft');
  for (const [reason, expected] of [
    ['paused', 'Draft'],
    ['revoked', ''],
  ]) {
    await set({ status: 'locked', reason });
    await set(PRO);
    assert.is(await editor.inputValue(), expected);
  }
});

test('inside a gate, the text and the focus both come back', async () => {
  const { page, set, editor, focused } = await mounted('gated');
  await set(FIRST);
  await editor.fill('Dra');
  await set({ ...PAUSED, user: ACCOUNT });
  assert.is(await focused(), 'License paused');
  await set(FIRST);
  await page.waitForFunction(() => document.activeElement.name === 'notes');
  await page.keyboard.type('ft');
  assert.is(await editor.inputValue(), 'Draft');
});

test('a gate that React hydrates gets its licensing and its sentences', async () => {
  const page = await blankPage();
  await page.evaluate(() => {
    document.getElementById('root').innerHTML = '<blazeauth-gate>Paid</blazeauth-gate>';
    defineLicenseGate();
    hydrate({ licensing: scriptedLicensing({ status: 'signedOut' }), sentences: { activate: 'Aktivieren' } });
  });
  await controlsOf(page).button('Aktivieren').waitFor();
});

test('useLicensing gives every field and member, with a hand-written handle too', async () => {
  const { page, set, gives } = await mounted('variable', false);
  await set(PRO);
  await gives('unsupported');
  const given = await page.evaluate(async () => {
    const { problem, user, clientId, app, signUp, redeem, getFile } = state;
    const codes = await Promise.all(
      [signUp, redeem, getFile].map((call) => call().catch(({ code }) => code)),
    );
    return [problem, user, clientId, app, ...codes];
  });
  assert.equal(given, [null, null, null, null, 'unsupported', 'unsupported', 'unsupported']);
});

test('a variable is shown only to the user it was read for, and only while they are in', async () => {
  const { page, set, gives, answer, reads } = await mounted('variable');
  await gives('nothing');
  await set(FIRST);
  await gives('loading');
  await answer('for the first');
  await gives('for the first');
  await set({ ...FIRST, confirmedAt: 1 });
  assert.equal(await reads(), [['motd', false]]);

  await set({ ...PAUSED, user: ACCOUNT });
  await gives('nothing');
  await set(FIRST);
  await set(SECOND);
  await page.evaluate(() =>
    licensing.calls.slice(0, -1).forEach((call) => call.resolve('late, for the first')),
  );
  await answer('for the second');
  await gives('for the second');
  await page.evaluate(() => setName('other'));
  await gives('loading');
  await set(FIRST);
  assert.equal(await page.evaluate(() => [...new Set(seen)].filter((line) => !line.endsWith('undefined'))), [
    'active first motd: for the first',
    'active second motd: for the second',
  ]);
});

test('a failed read is repeated when the problem has gone, and reload() insists on the server', async () => {
  const { page, set, gives, answer, refuse, reads } = await mounted('variable');
  await set({ ...FIRST, problem: problem('network') });
  await refuse({ code: 'connection_lost' });
  await gives('connection_lost');
  await set(FIRST);
  await answer('one');
  await gives('one');
  await page.evaluate(() => reload());
  await page.waitForFunction(() => licensing.calls.at(-1).fresh);
  await answer('two');
  await gives('two');
  assert.equal(await reads(), [['motd', true]]);
});

test.run();
