import { element, fill } from './element.js';
import type { Life } from './model/moment.js';

/** Each row stays the same element while its text changes, so that it keeps the focus and takes a click. */
const rowsByActor = new WeakMap<object, HTMLElement>();

/** Fills a list with a row for each actor. Tab stops at one of them, and the arrow keys reach the others. */
export function listRows(
  list: HTMLElement,
  wanted: readonly { readonly life: Life; readonly content: readonly Node[] }[],
  selected: Life | undefined,
): HTMLElement[] {
  const before = list.querySelector('[aria-current]');
  const rows = wanted.map(({ life, content }) => {
    const { actor } = life.last;
    const row = rowsByActor.get(actor) ?? element('li', '', element('button', ''));
    rowsByActor.set(actor, row);
    row.dataset['actor'] = actor.key;
    row.ariaCurrent = life === selected ? 'true' : null;
    fill(row.firstElementChild as Element, ...content);
    return row;
  });
  const focused = list.querySelector<HTMLElement>(':focus');
  if (rows.length !== list.children.length || rows.some((row, index) => row !== list.children[index])) {
    list.replaceChildren(...rows);
    focused?.focus({ preventScroll: true });
  }
  const current = list.querySelector<HTMLElement>('[aria-current]');
  const stop = list.querySelector(':focus')?.parentElement ?? current ?? rows[0];
  for (const row of rows) (row.firstElementChild as HTMLElement).tabIndex = row === stop ? 0 : -1;
  if (current && current !== before && !focused) list.scrollTop = current.offsetTop - list.clientHeight / 2;
  return rows;
}

/** Moves the focus from a row of such a list to its neighbour. False if the focus is in no such list. */
export function moveFocus(by: 1 | -1): boolean {
  const button = document.activeElement as HTMLElement | null;
  const row = button?.closest('ul > li');
  const next = (by > 0 ? row?.nextElementSibling : row?.previousElementSibling)?.querySelector('button');
  if (button && next) {
    [button.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  }
  return !!row;
}
