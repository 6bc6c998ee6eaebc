import type { Life } from './model/moment.js';
import type { Step } from './model/recording.js';
import { toneOf } from './model/tone.js';
import { trailOf } from './model/trail.js';

const isIn = ({ states }: Step, group: string): boolean =>
  states.some((path) => path === group || path.startsWith(`${group}.`));

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): Element {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

function badge(text: string, place: string, className: string): Element {
  const width = 12 + 9 * text.length;
  const pill = shape('rect', { x: -width / 2, y: -10, width, height: 20, rx: 10 });
  return shape(
    'g',
    { class: `badge ${className}`, transform: `translate(${place})` },
    pill,
    shape('text', { y: 5.3 }, text),
  );
}

/** Copies of the arrows that were taken, to lie over the others, with their numbers in the trail. */
function drawTrail(chart: SVGElement, trail: readonly Step[]): Element[] {
  const arrows = [...chart.querySelectorAll<SVGElement>('.arrow')];
  const collapsed = [...chart.querySelectorAll<SVGElement>('.collapsed')].map(
    ({ dataset }) => dataset['path'],
  );
  const drawn = (path: string | undefined): string | undefined =>
    collapsed.find((group) => path?.startsWith(`${group}.`)) ?? path;
  // An arrow that was taken several times has room for only its latest number.
  const numbers = new Map<SVGElement, number>();
  trail.slice(1).forEach(({ moves }, index) => {
    const arrow = arrows.find(({ dataset }) =>
      moves.some(
        ({ source, target }) => dataset['source'] === drawn(source) && dataset['target'] === drawn(target),
      ),
    );
    if (arrow) numbers.set(arrow, index + 1);
  });
  // An arrow into a group goes on from the group's dot, whose line has no source.
  const onward = arrows.filter(
    ({ dataset: { source, target: initial = '' } }) =>
      source === undefined &&
      trail
        .slice(1)
        .some(
          (step) => isIn(step, initial) && step.moves.some(({ target }) => initial.startsWith(`${target}.`)),
        ),
  );
  const lines = [...numbers.keys(), ...onward].map((arrow) => {
    const copy = arrow.cloneNode(true) as Element;
    copy.setAttribute('class', 'taken');
    return copy;
  });
  if (chart.dataset['chart'] !== 'session') return lines;
  return [
    ...lines,
    ...[...numbers].map(([arrow, number]) => badge(String(number), arrow.dataset['anchor'] ?? '', 'number')),
  ];
}

/** Lights the states that running actors are in, and returns the marks of the way that `focus` came. */
export function lightChart(chart: SVGElement, lives: readonly Life[], focus: Life | undefined): Element[] {
  const running = lives.filter(({ last }) => last.isRunning);
  const trail = focus ? trailOf(focus) : [];
  // Its last step may be the one at which it threw.
  const visits = focus ? [...trail, focus.last] : [];
  const overlay = drawTrail(chart, trail);
  for (const node of chart.querySelectorAll<SVGElement>('.leaf, .group')) {
    const path = node.dataset['path'] ?? '';
    const here = running.filter(({ last }) => isIn(last, path));
    const visit = here.at(-1)?.last ?? visits.findLast((step) => node.matches('.leaf') && isIn(step, path));
    node.classList.toggle('active', here.length > 0);
    node.classList.toggle('visited', here.length === 0 && visit !== undefined);
    // Its arrow starts at the group's edge, far from the state that was active.
    node.classList.toggle(
      'left',
      trail.slice(1).some((step) => !isIn(step, path) && step.moves.some(({ source }) => source === path)),
    );
    node.dataset['tone'] = visit
      ? toneOf(
          visit,
          visit.states.find((state) => `${state}.`.startsWith(`${path}.`)),
        )
      : '';
    if (here.length > 1 && node.classList.contains('leaf')) {
      const { x, y, width } = node.querySelector('rect') as SVGRectElement;
      overlay.push(
        badge(
          String(here.length),
          `${x.baseVal.value + width.baseVal.value - 4} ${y.baseVal.value - 2}`,
          'count',
        ),
      );
    }
  }
  return overlay;
}
