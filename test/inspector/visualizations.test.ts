import { readFileSync, readdirSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { createMachine } from 'xstate';
import { charts } from '../../scripts/charts/charts.js';
import { FOLDERS, drawCharts } from '../../scripts/charts/draw-charts.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { defer, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';

const test = suiteOf('the drawings of the charts', 300_000);

const read = (path: string) => readFileSync(path, 'utf8');
const committed = Object.values(FOLDERS).flatMap((folder) =>
  readdirSync(folder).map((file) => `${folder}/${file}`),
);

test('they are what npm run visualize makes of the charts today', async () => {
  const drawn = await drawCharts();
  assert.equal(committed.toSorted(), [...drawn.keys()].sort(), 'Run npm run visualize');
  const stale = committed.filter((path) => read(path) !== drawn.get(path));
  assert.equal(stale, [], 'Run npm run visualize');
});

test('a drawing names every state, event and guard', async () => {
  const door = createMachine({
    id: 'door',
    description: 'A <door>.',
    initial: 'shut',
    on: { smash: '.broken' },
    states: {
      shut: {
        on: { push: [{ guard: 'isFree', target: 'open' }, { target: 'broken' }], knock: { actions: 'echo' } },
      },
      open: { initial: 'wide', states: { wide: {} }, after: { spring: 'shut' } },
      broken: { type: 'final' },
    },
  });
  const files = await drawCharts([door]);
  assert.equal(files.get('visualizations/door.mmd')!.trim().split(/\n */), [
    'stateDiagram-v2',
    '%% A <door>.',
    'state "shut" as shut',
    'state "open" as open {',
    'state "wide" as open_wide',
    '[*] --> open_wide',
    '}',
    'state "broken" as broken',
    'broken --> [*]',
    'state "any" as any_in_chart',
    '[*] --> shut',
    'any_in_chart --> broken: smash',
    'shut --> open: push [isFree]',
    'shut --> broken: push [else]',
    'open --> shut: after spring',
  ]);
  const svg = files.get('visualizations/door.svg')!;
  for (const text of [
    '>wide<',
    '>smash<',
    '>[isFree]<',
    '>after spring<',
    'Stays on: knock',
    'A &#60;door&#62;.',
  ]) {
    assert.match(svg, text);
  }
});

if (!chromiumPath) reportMissing('Chromium');
else {
  test('each is well-formed, and no text overlaps another or leaves its state', async () => {
    const browser = await launchChromium();
    defer(() => browser.close());
    const page = await browser.newPage();
    // Monospace stands for whatever wide font a machine without Arial falls back on.
    for (const [id, font] of charts.flatMap(({ id }) => ['', 'monospace'].map((font) => [id, font]))) {
      await page.goto(`data:image/svg+xml,${encodeURIComponent(read(`${FOLDERS.manual}/${id}.svg`))}`);
      await page.$$eval(
        'text',
        (nodes, font) => nodes.forEach((node) => (node.style.fontFamily = font)),
        font,
      );
      const texts = await page.$$eval('text', (nodes) =>
        nodes.map((node) => {
          // A font's own line box may be of any height, so this is where letters of that size reach.
          const size = Number(node.getAttribute('font-size'));
          const [start, end] = [
            node.getStartPositionOfChar(0),
            node.getEndPositionOfChar(node.getNumberOfChars() - 1),
          ];
          const [from, to] = [
            new DOMPoint(start.x, start.y - 0.75 * size),
            new DOMPoint(end.x, end.y + 0.2 * size),
          ].map((point) => point.matrixTransform(node.getScreenCTM()));
          return {
            text: node.textContent,
            box: { left: from.x, top: from.y, right: to.x, bottom: to.y },
            frame: node.closest('.leaf, svg').querySelector('rect').getBoundingClientRect().toJSON(),
          };
        }),
      );
      assert.is(await page.locator('parsererror').count(), 0);
      assert.ok(texts.length > 5);
      const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const faults = texts.filter(
        ({ box, frame }) =>
          box.right > frame.right || texts.some((other) => other.box !== box && overlap(box, other.box)),
      );
      assert.equal(
        faults.map(({ text }) => text),
        [],
        `${id} ${font}`,
      );
    }
  });
}

test.run();
