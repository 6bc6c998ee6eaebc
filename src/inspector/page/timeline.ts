import { plain } from '../plain.js';
import { element, fill, find } from './element.js';
import { isInner } from './model/actor-tree.js';
import { belongsTo } from './model/moment.js';
import type { Recording, Step } from './model/recording.js';
import { isMain, rowOf, type Row } from './model/row-of.js';
import { clockText } from './model/time-text.js';
import { toneOf } from './model/tone.js';

const MARKS = { out: '↑', in: '↓', change: '●' };
// Within a row of the end, the reader is taken to be following along.
const NEAR_END = 30;
/** The rows that the two checkboxes hide. */
const HIDDEN = '.without-packets :is(.in, .out), body:not(.with-inner) .inner';

function draw(step: Step, { kind, subject, text, state, detail }: Row): HTMLElement {
  const words = element('span', 'words', element('span', 'subject', subject), ` ${text} `);
  if (state) words.append('→ ', element('span', `chip ${toneOf(step)}`, state));
  if (detail) words.append(element('span', 'reason', detail));
  const mark = element('span', `mark ${kind === 'change' ? toneOf(step) : ''}`, MARKS[kind]);
  const button = element('button', '', element('time', '', clockText(step.at)), mark, words);
  // Tab stops at the list or at the row on show, and the arrow keys reach the others.
  button.tabIndex = -1;
  const isFailure = !!detail && toneOf(step) === 'bad';
  // The rows of a request or a download tell what the application asked for.
  const isInnerRow =
    kind === 'change' && isInner(step.actor) && step.actor.subject === undefined && !isFailure;
  return element(
    'li',
    [kind, isMain(step.actor) && 'main', isFailure && 'failure', isInnerRow && 'inner']
      .filter(Boolean)
      .join(' '),
    button,
  );
}

/** The list of steps, oldest first. Rows are made once, as there may be thousands. */
export class Timeline {
  readonly #list = find('#timeline ol');
  readonly #rows = new Map<Step, HTMLElement>();
  readonly #pick: (step: Step) => void;
  #recording: Recording | undefined;
  #owner: string | undefined;
  #seen = -1;
  #picked: Step | undefined;

  constructor(pick: (step: Step) => void) {
    this.#pick = pick;
    const packets = find<HTMLInputElement>('#packets');
    packets.addEventListener('change', () => {
      this.#list.classList.toggle('without-packets', !packets.checked);
      this.keepPlace();
    });
    // Its height changes with the headline, the details below it and an enlarged chart.
    new ResizeObserver(() => this.keepPlace()).observe(this.#list);
  }

  /** Scrolls back to the row on show, or to the end, after the rows have moved. */
  keepPlace(): void {
    if (this.#picked) this.#rows.get(this.#picked)?.scrollIntoView({ block: 'nearest' });
    else this.#list.scrollTop = this.#list.scrollHeight;
  }

  show(recording: Recording, owner: string | undefined): void {
    const { steps, hasDropped } = recording;
    const list = this.#list;
    const isFollowing = list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END;
    const isNew = owner !== this.#owner || recording !== this.#recording;
    [this.#recording, this.#owner] = [recording, owner];
    const since = steps[0] ? `before ${clockText(steps[0].at)}` : 'up to now';
    fill(find('#dropped'), hasDropped ? `The steps ${since} were dropped.` : '');
    if (isNew) this.#seen = -1;
    for (const [step, item] of this.#rows) {
      if (!isNew && step.index >= (steps[0]?.index ?? Infinity)) break;
      item.remove();
      this.#rows.delete(step);
    }
    for (const step of steps.slice(steps.findLastIndex(({ index }) => index <= this.#seen) + 1)) {
      this.#seen = step.index;
      const row = belongsTo(step.actor, owner) && rowOf(step);
      if (!row) continue;
      const item = list.appendChild(draw(step, row));
      if (this.#picked) item.classList.add('later');
      item.addEventListener('click', () => this.#pick(step));
      this.#rows.set(step, item);
    }
    if ((isFollowing || isNew) && !this.#picked) list.scrollTop = list.scrollHeight;
  }

  /** Marks the row whose moment is on show, or with none goes back to the end. */
  mark(step: Step | undefined): void {
    this.#picked = step;
    this.#list.querySelector('[aria-current]')?.removeAttribute('aria-current');
    this.#list.tabIndex = step ? -1 : 0;
    for (const [{ index }, row] of this.#rows)
      row.classList.toggle('later', index > (step?.index ?? Infinity));
    const item = step && this.#rows.get(step);
    item?.setAttribute('aria-current', 'true');
    find('#timeline details').hidden = !step;
    fill(
      find('#timeline pre'),
      step ? JSON.stringify({ event: plain(step.event), context: plain(step.context) }, null, 2) : '',
    );
    this.#list.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
    item?.querySelector('button')?.setAttribute('tabindex', '0');
    item?.querySelector('button')?.focus();
    if (!step) this.#list.scrollTop = this.#list.scrollHeight;
  }

  /** Picks the next visible row in that direction. */
  move(by: 1 | -1): void {
    const isShown = (item: Element): boolean => !item.matches(HIDDEN);
    const visible = [...this.#rows].filter(([, item]) => isShown(item)).map(([step]) => step);
    const from = this.#picked?.index ?? Infinity;
    const next =
      by > 0 ? visible.find(({ index }) => index > from) : visible.findLast(({ index }) => index < from);
    if (next) this.#pick(next);
  }
}
