import { element, fill, find } from './element.js';
import type { Life, Moment } from './model/moment.js';
import { subjectOf } from './model/row-of.js';
import { durationText } from './model/time-text.js';
import { toneOf } from './model/tone.js';

// Ten thousand may be queued, and nobody reads that far.
const MAX_IN_FLIGHT = 50;
// Most replies come too fast to be seen in flight, so the latest to settle are listed too.
const MAX_SETTLED = 20;

/** Each row stays the same element while its age runs, so that it keeps the focus and takes a click. */
const rows = new WeakMap<object, HTMLElement>();

function rowOf({ last }: Life, now: number, isSelected: boolean): HTMLElement {
  const { actor, isRunning } = last;
  const row = rows.get(actor) ?? element('li', '', element('button', ''));
  rows.set(actor, row);
  row.className = isRunning ? 'flying' : 'settled';
  row.dataset['actor'] = actor.key;
  row.ariaCurrent = isSelected ? 'true' : null;
  fill(
    row.firstElementChild as Element,
    element('span', 'subject', subjectOf(actor)),
    element('span', `chip ${toneOf(last)}`, last.state),
    element('time', '', durationText((isRunning ? now : last.at) - actor.startedAt)),
  );
  return row;
}

export function showRequests({ lives, at }: Moment, selected: Life | undefined): void {
  const all = lives.get('request') ?? [];
  const flying = all.filter(({ last }) => last.isRunning);
  flying.sort((a, b) => (a.steps[0]?.index ?? 0) - (b.steps[0]?.index ?? 0));
  const settled = all.filter(({ last }) => !last.isRunning).reverse();
  const shown = new Set([
    ...flying.slice(0, MAX_IN_FLIGHT),
    ...settled.slice(0, MAX_SETTLED),
    ...(selected ? [selected] : []),
  ]);
  const cut = flying.length > MAX_IN_FLIGHT ? `, the first ${MAX_IN_FLIGHT} shown` : '';
  fill(find('#requests .caption'), `${flying.length} in flight${cut}`);

  const list = find('#requests ul');
  const before = list.querySelector('[aria-current]');
  const items = [...shown].map((life) => rowOf(life, at, life === selected));
  if (items.length !== list.children.length || items.some((item, index) => item !== list.children[index])) {
    list.replaceChildren(...items);
  }
  const current = list.querySelector<HTMLElement>('[aria-current]');
  if (current && current !== before) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}
