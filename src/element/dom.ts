// Nothing here parses markup, so text stays text and a page may require Trusted Types.

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Leaves equal text alone, or a screen reader would announce it again. */
export function write(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Writes the text, and hides the element while it has none. */
export function writeOrHide(element: HTMLElement, text: string | undefined): void {
  write(element, text ?? '');
  element.hidden = !text;
}

/** Strokes on a grid of 24. */
const ICONS = {
  key: 'M3 16a5 5 0 1 0 10 0a5 5 0 1 0-10 0M11.6 12.4 20 4M16.5 7.5l3 3',
  account: 'M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M5 20c.5-3 3-5 7-5s6.5 2 7 5',
  lock: 'M7 11h10a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2v-6a2 2 0 0 1 2-2M8 11V7a4 4 0 0 1 8 0v4M12 15v2',
  offline: 'M2 9a15 15 0 0 1 20 0M5.5 12.8a10 10 0 0 1 13 0M9 16.4a5 5 0 0 1 6 0M12 20h.01M4 3l16 18',
  time: 'M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M12 7v5l3 2',
  eye: 'M2 12s3.6-7 10-7 10 7 10 7-3.6 7-10 7S2 12 2 12M9 12a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  eyeShut: 'M2 12s3.6-7 10-7 10 7 10 7-3.6 7-10 7S2 12 2 12M9 12a3 3 0 1 0 6 0a3 3 0 1 0-6 0M4 3l16 18',
  alert: 'M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M12 7.5v5.5M12 16.5h.01',
  cross: 'M6 6l12 12M18 6 6 18',
  pause: 'M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M10 9v6M14 9v6',
};

export type IconName = keyof typeof ICONS;

export function createIcon(part = 'icon'): { readonly element: SVGElement; draw(name: IconName): void } {
  const namespace = 'http://www.w3.org/2000/svg';
  const element = document.createElementNS(namespace, 'svg');
  const path = element.appendChild(document.createElementNS(namespace, 'path'));
  element.setAttribute('viewBox', '0 0 24 24');
  element.setAttribute('aria-hidden', 'true');
  element.setAttribute('part', part);
  return { element, draw: (name) => path.setAttribute('d', ICONS[name]) };
}
