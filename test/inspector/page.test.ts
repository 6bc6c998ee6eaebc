import * as assert from 'uvu/assert';
import { createActor, createMachine } from 'xstate';
import { connectInspector } from '../../src/inspector/index.js';
import { memoryStore } from '../../src/licensing/index.js';
import { device } from '../licensing/scene.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { authorized, defer, idle, initialized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import { openPage } from './open-page.js';
import { inspecting } from './scene.js';

const test = suiteOf("the inspector's page", 120_000);

const SMALL = { width: 1024, height: 700 };

let browser;
test.before(async () => void (browser = await launchChromium()));
test.after(() => browser.close());

const open = (url: string, options?) => openPage(browser, url, options);

/** A session that lost its link during a call, and resumed. */
async function reconnected(inspect) {
  const scene = await authorized({}, { inspect });
  scene.emulator.faults.dropNext('setSessionValue');
  await scene.session.setSessionValue('theme', 'dark');
  return scene;
}

test('the charts light live, and a request is listed while it is in flight', async () => {
  const { url, inspect } = await inspecting();
  const { see, lit, texts } = await open(url);
  await see('#headline', 'No session yet');
  const { session, emulator } = await authorized({ dialect: 'envelope' }, { inspect });
  await lit('session', 'linked.connected.authorized');
  await lit('entitlement', 'valid.vouched');
  await lit('frames', 'expectingText');

  const release = emulator.faults.file({ stallAt: 100_000 });
  const download = session.download(emulator.sample.file);
  await lit('download', 'transferring.streaming');
  await lit('request', 'pending');
  assert.match((await texts('#requests .flying')).join(), /^#\d+ downloadpending[\d.]+ m?s$/);
  await see('#timeline .in', 'chunk bytes');
  release();
  await download;
  await see('#download .visited[data-path="done"]');
  await see('#requests .caption', '0 in flight');

  await session.shutdown();
  await lit('session', 'closed');
  await lit('entitlement', 'none');
});

test('a page opened late tells the story of a reconnect, in words, arrows and packets', async () => {
  const { url, inspect } = await inspecting();
  await reconnected(inspect);
  const { page, see, texts } = await open(url);
  await see('#timeline .in', 'setSessionValue OK');
  await see('#connection strong', 'Reconnected to the same session');
  assert.equal(await texts('#trail .cause'), ['1link.lost', '2after backoff', '3server.answered']);
  assert.equal(
    await page.$$eval('#session .taken', (arrows) => arrows.map(({ dataset }) => dataset.target)),
    ['backingOff', 'linked.resuming', 'linked.connected.authorized'],
  );
  const story = (await texts('#timeline .words')).filter((row) => row.startsWith('#4'));
  assert.equal(
    story.map((row) =>
      row
        .replace('#4 setSessionValue', '')
        .replace(/after.*/, '')
        .trim(),
    ),
    ['sent', 'link.lost → awaitingResend', 'sent again', 'OK'],
  );
  await page.uncheck('#packets');
  assert.is(await page.locator('#timeline li:visible', { hasText: /#\d+ \w+ sent/ }).count(), 0);
});

test('an outage gives its cause without a remedy, and a fresh start is told from a resumption', async () => {
  const { url, inspect } = await inspecting();
  const { session, emulator } = await authorized({}, { inspect, resume: false });
  await Promise.all([nextEvent(session, 'reconnected'), emulator.faults.drop()]);
  const { see, texts, pick } = await open(url);
  await see('#connection strong', 'Reconnected to a new session');
  await pick('session link.lost');
  await see('#session .group.left[data-path="linked"]');
  assert.equal(await texts('#connection .reason'), ['The connection broke.']);
});

test('the newest row of the timeline is in view on a small laptop', async () => {
  const { url, inspect } = await inspecting();
  await reconnected(inspect);
  const { page, see } = await open(url);
  await page.setViewportSize({ width: 1280, height: 640 });
  await see('#timeline .in', 'setSessionValue OK');
  const { y, height } = await page.locator('#timeline').boundingBox();
  assert.ok(y + height <= 640, `it ends at ${y + height}`);
});

test('a click shows that moment until the reader goes back to live', async () => {
  const { url, inspect } = await inspecting();
  const { session } = await reconnected(inspect);
  const { page, see, lit, pick, texts } = await open(url);
  await pick('after backoff');
  await session.shutdown();
  await see('#timeline li', 'closed');
  await lit('session', 'linked.resuming');
  await lit('entitlement', 'valid.inGrace');
  await lit('request', 'awaitingResend');
  assert.equal(await texts('#connection strong'), ['Reconnecting, attempt 1']);
  assert.match((await texts('#timeline pre'))[0], '"attempt": 1');
  await page.keyboard.press('ArrowUp');
  await lit('session', 'backingOff');
  await page.click('#live');
  await lit('session', 'closed');
});

test('a page opened after the history has moved on still lights the right states', async () => {
  const { url, inspect } = await inspecting({ history: 20 });
  const { session, emulator } = await authorized({}, { inspect });
  for (let count = 0; count < 30; count++) await session.getVariable(emulator.sample.variable);
  const { see, lit, texts } = await open(url);
  await see('#timeline .in', '#33 getVariable');
  await lit('session', 'linked.connected.authorized');
  await lit('entitlement', 'valid.vouched');
  assert.ok((await texts('#timeline li')).length < 15);
  await see('#dropped', /^The steps before [\d:.]+ were dropped\.$/);
  assert.equal(await texts('#trail .cause'), []);
});

test('a page that stays open forgets old rows, but not where the session stands', async () => {
  const { url, inspect } = await inspecting();
  const { see, lit, page } = await open(url);
  await authorized({}, { inspect, heartbeat: false });
  await lit('session', 'linked.connected.authorized');
  const states = { off: { on: { flip: 'on' } }, on: { on: { flip: 'off', end: 'ended' } }, ended: {} };
  // It shares a name with one of ours, and must not be taken for it.
  const own = createActor(createMachine({ id: 'entitlement', initial: 'off', states }), { inspect }).start();
  for (let count = 0; count < 6501; count++) own.send({ type: 'flip' });
  own.send({ type: 'end' });
  await see('#timeline li:last-child', 'ended');
  assert.ok((await page.locator('#timeline li').count()) <= 6000);
  await lit('session', 'linked.connected.authorized');
  await lit('entitlement', 'valid.vouched');
});

test("a server's markup stays text", async () => {
  const markup = '<img class=injected src=x onerror=alert(1)>';
  const { url, inspect } = await inspecting();
  const seed = { app: { name: markup, version: markup }, licenses: [{ key: 'LICENSE-1', levels: [markup] }] };
  const { session, emulator, identity } = await idle(seed, { inspect });
  await session.connect();
  await session.initialize(identity);
  await session.authorizeByLicense('LICENSE-1');
  await rejection(session.download(markup));
  const { page, see, pick } = await open(url);
  const check = async (...selectors: string[]) => {
    for (const selector of selectors) await see(selector, markup);
    assert.is(await page.locator('.injected').count(), 0);
  };
  await check('#server', '#headline', '#entitlement .caption', '#download .caption', '#timeline .subject');
  await Promise.all([nextEvent(session, 'shutdown'), emulator.faults.close(4100, markup)]);
  await pick('socket.closed');
  await check('#connection', '#timeline .reason', '#timeline pre');
});

test('a second session does not take over the page, and the reader can choose it', async () => {
  const { url, inspect } = await inspecting();
  await authorized({}, { inspect });
  const second = await idle({}, { inspect });
  const { page, lit, see, texts } = await open(url);
  await see('#sessions option:nth-child(2)');
  await lit('session', 'linked.connected.authorized');
  assert.is((await texts('#timeline .out')).length, 3);
  await page.selectOption('#sessions', second.session.actor.sessionId);
  await lit('session', 'idle');
  assert.equal(await texts('#timeline .out'), []);
});

test('two applications are named, and the choice holds through a restart of the chosen one', async () => {
  const { url } = await inspecting();
  const { open: openApp, key } = await device();
  async function start(appName: string, store) {
    const { inspect, close } = connectInspector(url);
    defer(close);
    return { licensing: await openApp({ appName, store, inspect }), kill: close };
  }
  const { page, see, texts } = await open(url);
  await start('editor', memoryStore());
  await see('#headline', 'nobody is signed in');
  const player = await start('player', memoryStore());
  await player.licensing.activate(key);
  await see('#sessions option', 'player');
  assert.match((await texts('#sessions option:checked'))[0], /^editor, from /);
  await page.selectOption('#sessions', { index: 1 });
  await see('#headline strong', /^Entitled$/);
  await player.kill();
  await see('#headline', 'Entitled until it stopped');
  await start('player', memoryStore());
  await see('#headline', 'nobody is signed in');
  assert.is(await page.$eval('#sessions', ({ selectedIndex }) => selectedIndex), 2);
});

test("licensing's inner groups are one box each until its chart is enlarged", async () => {
  const { url, inspect } = await inspecting();
  await (await device({}, { inspect })).activated();
  const { page, see, texts } = await open(url);
  await see('#licensing .collapsed.active[data-path="license.known.online"]');
  assert.equal(await texts('.tab .name'), ['licensing', 'session']);
  await page.click('#licensing .zoom');
  await see('#licensing .leaf.active[data-path="license.known.online.standing"]');
});

test('it outlives the application, and picks up the next one on that port', async () => {
  const { url, inspect, close } = await inspecting();
  await authorized({}, { inspect });
  const { page, see, lit, texts } = await open(url);
  await see('#mode', 'Live');
  await close();
  await see('#mode', 'not running');
  assert.equal(await texts('#verdict strong.quiet'), ['Last known: Entitled', 'Last known: Connected']);
  const [state, headline] = await page.$$eval('#headline strong, #session .leaf.active rect', (nodes) =>
    nodes.map((node) => getComputedStyle(node)[node.matches('rect') ? 'fill' : 'color']),
  );
  assert.is(state, headline, 'no state is still green');
  await lit('session', 'linked.connected.authorized');
  const next = await inspecting({ port: Number(new URL(url).port) });
  await idle({}, { inspect: next.inspect });
  await lit('session', 'idle');
  assert.is((await texts('#timeline li')).length, 1);
});

test('a refused key leads the page, and its request is the one selected', async () => {
  const { url, inspect } = await inspecting();
  const { session } = await initialized({}, { inspect });
  await rejection(session.authorizeByLicense('NO-SUCH-LICENSE'));
  await session.setPanelEventsSubscription(true);
  const { page, see, texts } = await open(url, { viewport: SMALL });
  await see('#timeline .in', 'setPanelEventsSubscription OK');
  assert.equal(await texts('#headline .bad'), ['Not entitled: the server does not know the key']);
  assert.equal(await texts('#requests [aria-current] .subject'), ['#2 authorizeByLicense']);
  await see('#request .visited[data-path="rejected"]');
  await page.click('#requests li:has-text("#1 initialize")');
  await page.locator('#request .visited[data-path="resolved"]').waitFor();
});

test('the inner charts are shown only when the reader asks', async () => {
  const { url, inspect } = await inspecting();
  await authorized({}, { inspect });
  const { page, lit, texts } = await open(url, { viewport: { width: 1920, height: 1080 } });
  await lit('entitlement', 'valid.vouched');
  const shown = async (chart: string) =>
    Promise.all(
      ['.tab', '#stage h2', '#actors li', '#timeline li'].map(async (part) =>
        (await texts(`${part}:visible`)).some((text) => text.includes(chart)),
      ),
    );
  assert.equal(await shown('session'), [true, true, true, true]);
  assert.equal(await shown('entitlement granted'), [false, false, false, false]);
  assert.equal(await texts('.tab .name'), ['session']);
  await page.check('#inner');
  assert.equal(await shown('entitlement'), [true, true, true, true]);
});

test('a few Tabs reach the context after many requests, and there the arrow keys scroll', async () => {
  const { url, inspect } = await inspecting();
  const { session, emulator } = await authorized({}, { inspect });
  for (let count = 0; count < 100; count++) await session.getVariable(emulator.sample.variable);
  const { page, see, pick } = await open(url, { viewport: SMALL });
  await see('#timeline .in', '#103 getVariable');
  await pick('session server.authorized');
  await page.click('#timeline summary');
  await page.focus('#sessions');
  const isFocused = (selector: string) => page.$eval(selector, (node) => node.matches(':focus'));
  let tabs = 0;
  for (; !(await isFocused('#timeline pre')) && tabs < 15; tabs++) await page.keyboard.press('Tab');
  assert.ok(tabs < 15);
  const moment = await page.textContent('#mode');
  await page.keyboard.press('ArrowDown');
  await page.waitForFunction(() => document.querySelector('#timeline details').scrollTop > 0);
  assert.equal([await isFocused('#timeline pre'), await page.textContent('#mode')], [true, moment]);
  await page.focus('#requests li:first-child button');
  await page.keyboard.press('ArrowDown');
  assert.ok(await isFocused('#requests li:nth-child(2) button'));
});

if (chromiumPath) test.run();
else reportMissing('Chromium');
