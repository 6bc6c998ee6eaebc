import type { EntitlementContext } from '../../../machines/entitlement/setup.js';
import { fill, find } from './element.js';
import { lightChart } from './light-chart.js';
import type { Moment } from './moment.js';
import type { Step } from './recording.js';
import { subjectOf } from './row-of.js';

const charts = new Map(
  [...document.querySelectorAll<SVGElement>('svg.chart')].map((svg) => {
    const overlay = svg.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'g'));
    return [svg.dataset['chart'] ?? '', { svg, overlay }];
  }),
);

/** Each drawn chart's description, by its id. */
export const descriptions: ReadonlyMap<string, string> = new Map(
  [...charts].map(([id, { svg }]) => [id, svg.querySelector('desc')?.textContent ?? '']),
);

function captionOf({ actor, context }: Step): string | undefined {
  if (actor.chart !== 'entitlement') return actor.chart === 'frames' ? undefined : subjectOf(actor);
  const { levels = [], reason } = (context as Partial<EntitlementContext> | undefined)?.published ?? {};
  return [levels.length > 0 && `levels: ${levels.join(', ')}`, reason].filter(Boolean).join(' · ');
}

export function showCharts({ lives }: Moment): void {
  for (const [id, { svg, overlay }] of charts) {
    const own = lives.get(id) ?? [];
    const focus = own.findLast(({ last }) => last.isRunning) ?? own.at(-1);
    fill(overlay, ...lightChart(svg, own, focus));
    if (id !== 'session')
      fill(find(`#${id} .caption`), (focus && captionOf(focus.last)) || (descriptions.get(id) ?? ''));
  }
}
