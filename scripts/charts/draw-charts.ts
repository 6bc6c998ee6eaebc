import { readFileSync } from 'node:fs';
import ELK from 'elkjs';
import { charts } from './charts.js';
import { collapse } from './collapse.js';
import { fold } from './fold.js';
import { excessOf, layOut } from '../../src/inspector/drawing/lay-out.js';
import { compactLook, fullLook } from '../../src/inspector/drawing/looks.js';
import { outline } from '../../src/inspector/drawing/outline.js';
import { legacyConfig } from '../../src/inspector/feed/legacy-config.js';
import { toMermaid } from './to-mermaid.js';
import { toSvg } from '../../src/inspector/drawing/to-svg.js';

/** They hold generated files and nothing else. */
export const FOLDERS = { manual: 'visualizations', page: 'src/inspector/page/charts' };

const STYLES = ['src/inspector/page/styles/chart.css', 'scripts/charts/hues.css'];

/** By chart, a group that tells its story on one screen once the members are folded. */
const OVERVIEWS: Record<string, string> = { licensing: 'license.known' };

/** The text of every generated file, by its path. */
export async function drawCharts(machines = charts): Promise<Map<string, string>> {
  const css = STYLES.map((file) => readFileSync(file, 'utf8')).join('');
  const elk = new ELK();
  const files = new Map<string, string>();
  for (const machine of machines) {
    const chart = outline(legacyConfig(machine.root));
    files.set(`${FOLDERS.manual}/${machine.id}.mmd`, toMermaid(chart));
    files.set(
      `${FOLDERS.manual}/${machine.id}.svg`,
      toSvg(await layOut(elk, chart.root, fullLook(chart)), css),
    );
    const compact = await layOut(elk, chart.root, compactLook(chart));
    files.set(`${FOLDERS.page}/${machine.id}.svg`, toSvg(compact));
    // The page shows this one until the reader enlarges the chart.
    if (excessOf(compact, compactLook(chart)) > 0) {
      const small = collapse(chart);
      files.set(
        `${FOLDERS.page}/${machine.id}-collapsed.svg`,
        toSvg(await layOut(elk, small.root, compactLook(small))),
      );
    }
    const group = OVERVIEWS[machine.id];
    if (group === undefined) continue;
    const overview = fold(chart, group);
    files.set(
      `${FOLDERS.manual}/${machine.id}-overview.svg`,
      toSvg(await layOut(elk, overview.root, fullLook(overview)), css),
    );
  }
  return files;
}
