import { element, fill, find } from './element.js';
import type { Life, Moment } from './moment.js';
import { subjectOf } from './row-of.js';
import { durationText } from './time-text.js';
import { toneOf } from './tone.js';

// Ten thousand may be queued, and nobody reads that far.
const MAX_IN_FLIGHT = 50;
// Most replies come too fast to be seen in flight, so the latest fill whatever room is left.
const ROOM = 5;

function item({ last }: Life, now: number): HTMLElement {
  return element(
    'li',
    last.isRunning ? 'flying' : 'settled',
    element('span', 'subject', subjectOf(last.actor)),
    element('span', `chip ${toneOf(last)}`, last.state),
    element('time', '', durationText((last.isRunning ? now : last.at) - last.actor.startedAt)),
  );
}

export function showRequests({ lives, at }: Moment): void {
  const all = lives.get('request') ?? [];
  const flying = all.filter(({ last }) => last.isRunning);
  flying.sort((a, b) => (a.last.actor.input.id ?? 0) - (b.last.actor.input.id ?? 0));
  const settled = all.filter(({ last }) => !last.isRunning).reverse();
  const shown = [...flying.slice(0, MAX_IN_FLIGHT), ...settled.slice(0, Math.max(0, ROOM - flying.length))];
  const cut = flying.length > MAX_IN_FLIGHT ? `, the first ${MAX_IN_FLIGHT} shown` : '';
  fill(find('#requests .caption'), `${flying.length} in flight${cut}`);
  fill(find('#requests ul'), ...shown.map((life) => item(life, at)));
}
