import { readFileSync } from 'node:fs';
import ELK from 'elkjs';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { assign, createActor, createMachine, waitFor } from 'xstate';
import { createSessionMachine, signInEvents } from '../../src/index.js';
import { layOut } from '../../src/inspector/drawing/lay-out.js';
import { labelledLook } from '../../src/inspector/drawing/looks.js';
import { outline } from '../../src/inspector/drawing/outline.js';
import { measure } from '../../src/inspector/drawing/text.js';
import { toSvg } from '../../src/inspector/drawing/to-svg.js';
import { legacyConfig } from '../../src/inspector/feed/legacy-config.js';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { parseRecording } from '../../src/inspector/recording/parse-recording.js';
import { serveInspector } from '../../src/inspector/server/serve-inspector.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { authorized, defer, idle, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import { openPage } from './open-page.js';
import { inspecting, recordingOf, viewerOf } from './scene.js';

const test = suiteOf("an application's own charts in the inspector", 240_000);

let browser;
test.before(async () => void (browser = await launchChromium()));
test.after(() => browser.close());

const fail = () => {
  throw new Error('MARKER: the disk is full');
};

const editorOf = (invoke = []) =>
  createMachine({
    id: 'editor',
    context: { draft: 'MARKER-draft' },
    initial: 'shut',
    states: {
      shut: { on: { open: 'open' } },
      open: {
        type: 'parallel',
        invoke,
        on: { crash: { actions: fail } },
        states: {
          text: {
            initial: 'clean',
            states: {
              clean: {
                on: { edit: { target: 'dirty', actions: assign({ draft: ({ event }) => event.text }) } },
              },
              dirty: { on: { save: 'clean' } },
            },
          },
          view: { initial: 'plain', states: { plain: {}, '<img class=injected>': {} } },
        },
      },
    },
  });

function started(machine, inspect) {
  const actor = createActor(machine, { inspect });
  actor.subscribe({ error() {} });
  defer(() => actor.stop());
  return actor.start();
}

async function showing(text: string) {
  const recording = { type: 'recording', name: 'saved.json', file: parseRecording(text, 'saved.json') };
  const { url, close } = await serveInspector({ port: 0, recording });
  defer(close);
  return openPage(browser, url);
}

const pathsIn = (page, selector: string) =>
  page.$$eval(selector, (nodes) => nodes.map(({ dataset }) => dataset.path));

test('a parent is drawn beside the session, and the tree says who runs whom', async () => {
  const { url, inspect } = await inspecting();
  const { emulator, identity } = await idle();
  const src = createSessionMachine({ ...emulator.options, inspect });
  const editor = started(editorOf([{ id: 'session', src }]), inspect);
  const { page, see, lit, texts } = await openPage(browser, url);
  await lit('own-1', 'shut');
  editor.send({ type: 'open' });
  const { session } = editor.getSnapshot().children;
  for (const event of signInEvents({ ...identity, license: emulator.sample.license })) session.send(event);
  await waitFor(session, (snapshot) => snapshot.hasTag('authorized'));
  editor.send({ type: 'edit', text: 'Hello' });
  await see('#own-1 .active[data-path="open.text.dirty"]');
  await lit('session', 'linked.connected.authorized');
  assert.equal(await pathsIn(page, '#own-1 .leaf.active'), ['open.text.dirty', 'open.view.plain']);
  assert.equal(await pathsIn(page, '#own-1 .region'), ['open.text', 'open.view']);
  assert.equal(await texts('#own-1 .arrow .label'), ['open', 'edit', 'save']);
  assert.equal([await page.isVisible('#own-1 svg'), await page.isVisible('#session svg')], [true, true]);
  assert.is(await page.locator('.injected').count(), 0);
  await see('#timeline li', 'editor open → open.text.clean & open.view.plain');
  await see('#sessions', /^editor, from [\d:]+$/);
  await page.check('#inner');
  const tree = await page.$$eval('#actors li', (rows) =>
    rows.map((row) => `${row.ariaLevel} ${row.querySelector('.subject').textContent}`),
  );
  assert.equal(tree.slice(0, 3), ['1 editor', '2 session', '3 entitlement']);
});

test('one that runs alone is drawn, also when it throws, and in a recording without its data', async () => {
  const { url, inspect } = await inspecting();
  const editor = started(editorOf(), inspect);
  editor.send({ type: 'open' });
  editor.send({ type: 'edit', text: 'MARKER-typed' });
  const live = await openPage(browser, url);
  await live.see('#own-1 .active[data-path="open.text.dirty"]');
  assert.equal(await live.texts('#mode'), ['Live']);
  editor.send({ type: 'crash' });
  await live.see('#headline', /^editor threwMARKER: the disk is full$/);
  const text = recordingText(recordingOf(await (await viewerOf(url)).read()), 1);
  assert.not.match(text, 'MARKER');
  for (const { see, texts } of [live, await showing(text)]) {
    await see('#own-1 .visited[data-tone="bad"][data-path="open.text.dirty"]');
    assert.equal(await texts('#actors .status'), ['threw in text.dirty']);
    assert.equal(await texts('#own-1 .arrow .label'), ['open', 'edit', 'save']);
  }
});

test('so is one that throws or ends as it starts, and one without states', async () => {
  const { url, inspect } = await inspecting();
  const states = { first: {} };
  started(createMachine({ id: 'noContext', context: fail, initial: 'first', states }), inspect);
  started(createMachine({ id: 'noEntry', entry: fail, initial: 'first', states }), inspect);
  started(createMachine({ id: 'brief', initial: 'over', states: { over: { type: 'final' } } }), inspect);
  started(createMachine({ id: 'counter', on: { add: {} } }), inspect);
  const { see, texts } = await openPage(browser, url);
  for (const [index, name] of ['first', 'first', 'over', 'counter'].entries())
    await see(`#own-${index + 1} .leaf`, name);
  assert.equal(await texts('#actors .status'), ['threw in first', 'threw in first', 'over', 'running']);
});

test('a large chart is drawn, and one that is too large says why it is not', async () => {
  const { url, inspect } = await inspecting();
  for (const length of [100, 501]) {
    const stateOf = (_, index) => [
      `s${index}`,
      { on: { next: `s${(index + 1) % length}`, jump: `s${index >> 1}` } },
    ];
    const states = Object.fromEntries(Array.from({ length }, stateOf));
    started(createMachine({ id: `of ${length}`, initial: 's0', states }), inspect);
  }
  const { page, see, lit } = await openPage(browser, url);
  await lit('own-1', 's0');
  assert.is(await page.locator('#own-1 .leaf').count(), 100);
  await see('#own-2 .notice', 'It has more than 500 states.');
});

test('the layout library is not loaded for our own charts', async () => {
  const { url, inspect } = await inspecting();
  await authorized({}, { inspect });
  const { page, lit } = await openPage(browser, url);
  await page.check('#inner');
  await lit('entitlement', 'valid.vouched');
  const loaded = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
  assert.not.match(await loaded(), '/elk/');
  started(editorOf(), inspect);
  await lit('own-1', 'shut');
  assert.match(await loaded(), '/elk/');
});

test('a recording of version 1 is drawn with the states that its release had', async () => {
  const text = readFileSync('test/inspector/licensing-recording-v1.json', 'utf8');
  const { page, see, pick } = await showing(text);
  await see('#headline', 'the license is blacklisted');
  await pick('license.known.online.standing');
  await page.locator('#licensing .active[data-path="license.known.online.standing"]').waitFor();
  assert.equal(await pathsIn(page, '#licensing .depth-1'), ['license', 'activation']);
  await see('#licensing .caption', 'only what it went through is drawn');
});

test('a definition that cannot be drawn says so, and the rest is shown', async () => {
  const { url, inspect } = await inspecting();
  started(editorOf(), inspect);
  const file = JSON.parse(recordingText(recordingOf(await (await viewerOf(url)).read()), 1));
  file.machines[0].states.shut = null;
  const { see } = await showing(JSON.stringify(file));
  await see('#own-1 .notice', 'This chart could not be drawn.');
  await see('#actors li', 'editorshut');
});

test('a group is as wide as its name, and an actor without an id gives its arrows plain names', async () => {
  const inner = { invoke: { src: 'save', onDone: 'a' } };
  const states = { aGroupWithARatherLongNameIndeed: { initial: 'a', states: { a: {}, b: inner } } };
  const chart = outline(legacyConfig(createMachine({ initial: Object.keys(states)[0], states }).root));
  const { parts, links } = await layOut(new ELK(), chart.root, labelledLook(chart));
  assert.ok(parts.every(({ width, lines }) => width >= measure(lines).width));
  assert.equal(
    links.flatMap(({ lines }) => lines.map(({ text }) => text)),
    ['done'],
  );
});

test('any nesting of states, with transitions between any two, is drawn whole', async () => {
  const { shape } = fc.letrec((tie) => ({
    shape: fc.record({
      isParallel: fc.boolean(),
      children: fc.oneof(
        { maxDepth: 3 },
        fc.constant([]),
        fc.array(tie('shape'), { minLength: 1, maxLength: 3 }),
      ),
    }),
  }));
  const pairs = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 12 });
  const elk = new ELK();
  const property = fc.asyncProperty(
    fc.array(shape, { minLength: 1, maxLength: 3 }),
    pairs,
    async (children, moves) => {
      const nodes = [];
      function configOf({ isParallel, children }) {
        const node = { id: `n${nodes.length}`, on: {} };
        nodes.push(node);
        if (children.length === 0) return node;
        const states = Object.fromEntries(children.map((child, index) => [`s${index}`, configOf(child)]));
        return Object.assign(node, { states }, isParallel ? { type: 'parallel' } : { initial: 's0' });
      }
      const root = configOf({ isParallel: false, children });
      moves.forEach(
        ([from, to], index) => (nodes[from % nodes.length].on[`event${index}.`] = `#n${to % nodes.length}`),
      );
      const chart = outline(legacyConfig(createMachine(root).root));
      const svg = toSvg(await layOut(elk, chart.root, labelledLook(chart)));
      assert.is(svg.match(/class="state /g).length, nodes.length);
      assert.not.match(svg, /NaN|undefined/);
      for (const index of moves.keys()) assert.match(svg, new RegExp(`event${index}\\.[^<]*</text>`));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

if (chromiumPath) test.run();
else reportMissing('Chromium');
