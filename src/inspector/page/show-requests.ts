import { element, fill, find } from './element.js';
import { listRows } from './list-rows.js';
import type { Life, Moment } from './model/moment.js';
import { subjectOf } from './model/row-of.js';
import { durationText } from './model/time-text.js';
import { toneOf } from './model/tone.js';

// Ten thousand may be queued, and nobody reads that far.
const MAX_IN_FLIGHT = 50;
// Most replies come too fast to be seen in flight, so the latest to settle are listed too.
const MAX_SETTLED = 20;

function contentOf({ last }: Life, now: number): Node[] {
  const { actor, isRunning } = last;
  return [
    Object.assign(element('span', 'subject', subjectOf(actor)), { title: subjectOf(actor) }),
    element('span', `chip ${toneOf(last)}`, last.state),
    element('time', '', durationText((isRunning ? now : last.at) - actor.startedAt)),
  ];
}

export function showRequests({ lives, at }: Moment, selected: Life | undefined): void {
  const all = lives.get('request') ?? [];
  const flying = all.filter(({ last }) => last.isRunning);
  flying.sort((a, b) => (a.steps[0]?.index ?? 0) - (b.steps[0]?.index ?? 0));
  const settled = all.filter(({ last }) => !last.isRunning && !last.isExcerpt).reverse();
  const shown = new Set([
    ...flying.slice(0, MAX_IN_FLIGHT),
    ...settled.slice(0, MAX_SETTLED),
    ...(selected ? [selected] : []),
  ]);
  const cut = flying.length > MAX_IN_FLIGHT ? `, the first ${MAX_IN_FLIGHT} shown` : '';
  fill(find('#requests .caption'), `${flying.length} in flight${cut}`);

  const rows = [...shown].map((life) => ({ life, content: contentOf(life, at) }));
  listRows(find('#requests ul'), rows, selected).forEach((row, index) => {
    row.className = rows[index]?.life.last.isRunning ? 'flying' : 'settled';
  });
}
