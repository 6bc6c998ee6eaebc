import { printable } from '../../output/printable.js';

export type Child = Node | string | null | false;

const MAX_TEXT = 320;

/** The page's one way to make an element. Strings become text nodes, so a client's words are never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

/** An element that `index.html` is known to hold. */
export function find<Found extends Element = HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

/** Text from a client or a seed, which cannot hide characters or reorder its neighbours. */
export function data(text: string, className = 'code'): HTMLElement {
  const clipped = text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
  return element('bdi', { class: className }, printable(clipped));
}

export function button(
  label: Child,
  onClick: (self: HTMLButtonElement) => unknown,
  attributes: Readonly<Record<string, string>> = {},
): HTMLButtonElement {
  const made = element('button', attributes, label);
  made.addEventListener('click', () => onClick(made));
  return made;
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The item that an arrow key, Home or End moves to. `arrows` names the keys for back and forward. */
export function itemAfter<Item>(
  key: string,
  arrows: readonly [string, string],
  items: readonly Item[],
  current: Item,
): Item | undefined {
  const index = items.indexOf(current);
  const target = { [arrows[0]]: index - 1, [arrows[1]]: (index + 1) % items.length, Home: 0, End: -1 }[key];
  return target === undefined ? undefined : items.at(target);
}

const drawnFrom = new WeakMap<Element, string>();

/** Makes `parent` show these rows. An unchanged row keeps its element, and so its focus and any selected text. */
export function showRows<Row>(parent: Element, rows: readonly Row[], draw: (row: Row) => Element): void {
  const wanted = new Map(rows.map((row) => [JSON.stringify(row), row]));
  const kept = new Map<string, Element>();
  for (const child of Array.from(parent.children)) {
    const json = drawnFrom.get(child) ?? '';
    if (wanted.has(json)) kept.set(json, child);
    else child.remove();
  }
  let next = parent.firstElementChild;
  for (const [json, row] of wanted) {
    const child = kept.get(json) ?? draw(row);
    drawnFrom.set(child, json);
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Focuses a control, or the one that a redraw put in its place, or else the open tab. */
export function refocus(control: Element | null): void {
  if (!(control instanceof HTMLElement)) return;
  const successor = (): HTMLElement =>
    find(`[data-control="${CSS.escape(control.dataset['control'] ?? '')}"]`) ?? find('[aria-selected=true]');
  (control.isConnected ? control : successor()).focus();
}
