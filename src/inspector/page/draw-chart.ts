import type { ELK, ELKConstructorArguments } from 'elkjs/lib/elk-api.js';
import { layOut } from '../drawing/lay-out.js';
import { compactLook, labelledLook } from '../drawing/looks.js';
import { outline, statesIn } from '../drawing/outline.js';
import { toSvg } from '../drawing/to-svg.js';
import type { LegacyConfig } from '../feed/legacy-config.js';
import { isSketch } from './model/sketch.js';

// The time of a layout grows faster than the chart, and nobody could read a larger one.
const MAX_STATES = 500;

let engine: Promise<ELK> | undefined;

/** ELK weighs 1.6 MB, so it loads with the first chart that needs it, and runs in a worker. */
async function startEngine(): Promise<ELK> {
  // A browser remembers a failed import by its address, and the inspector may be back for the next chart.
  const address = `/elk/api.js?${Date.now()}`;
  await import(address);
  const { ELK: Engine } = globalThis as unknown as { ELK: new (options: ELKConstructorArguments) => ELK };
  return new Engine({ workerUrl: '/elk/worker.js', algorithms: ['layered'] });
}

/** Whether a drawing that the page came with shows this chart. An application may run another release. */
export function isDrawingOf(svg: SVGSVGElement, machine: LegacyConfig): boolean {
  const pathsOf = (selector: string): string[] =>
    [...svg.querySelectorAll<SVGElement>(selector)].map(({ dataset }) => dataset['path'] ?? '');
  const drawn = pathsOf('.state');
  const states = statesIn(outline(machine).root).map(({ path }) => path);
  // A sketch lacks the states that were never entered, but the chart's own regions are always active.
  const required = isSketch(machine) ? pathsOf('.region.depth-1') : drawn;
  return states.every((path) => drawn.includes(path)) && required.every((path) => states.includes(path));
}

/** Draws any chart, in the way that `npm run visualize` draws ours. */
export async function drawChart(machine: LegacyConfig, isOurs: boolean): Promise<SVGSVGElement> {
  const chart = outline(machine);
  if (chart.root.children.flatMap(statesIn).length > MAX_STATES)
    throw new Error(`It has more than ${MAX_STATES} states.`);
  const elk = await (engine ??= startEngine()).catch(() => {
    engine = undefined;
    throw new Error('The layout library did not load. Start the inspector, and reload the page.');
  });
  const layout = await layOut(elk, chart.root, isOurs ? compactLook(chart) : labelledLook(chart));
  // `toSvg` escapes every text. HTML's parser takes the control characters that XML's would refuse.
  return new DOMParser().parseFromString(toSvg(layout), 'text/html').querySelector('svg') as SVGSVGElement;
}
