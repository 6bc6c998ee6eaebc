import { element, fill, find } from './element.js';
import { arrange, type Place, type Size } from './model/arrange.js';

/** A chart's drawing, the card around it and its tab. */
export interface Panel {
  readonly id: string;
  readonly description: string;
  readonly svg: SVGSVGElement;
  /** Lies over the drawing. */
  readonly overlay: SVGElement;
  readonly card: HTMLElement;
  readonly caption: HTMLElement;
  readonly tab: HTMLElement;
  /** Where the tab says which state is active. */
  readonly status: HTMLElement;
  readonly frame: HTMLElement;
  readonly zoom: HTMLElement;
}

// The drawings' text is 15 px high. It is never shown under 11 px: a chart gives way, or scrolls.
const SCALES = { usual: { min: 0.734, max: 1.05 }, enlarged: { min: 1.15, max: 2 } };
const SCALE_STEP = 0.05;
/** What a card adds around its drawing. */
const MARGINS: Size = { width: 14, height: 38 };

const drawingOf = ({ svg }: Panel): Size => svg.viewBox.baseVal;
const stateCount = (svg: Element): number => svg.querySelectorAll('.state').length;

function cardOf(panel: Panel, scale: number): Size {
  const { width, height } = drawingOf(panel);
  return { width: width * scale + MARGINS.width, height: height * scale + MARGINS.height };
}

function panelOf(svg: SVGSVGElement, key: number): Panel {
  const id = svg.dataset['chart'] ?? '';
  const overlay = svg.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'g'));
  const [caption, status, zoom] = [
    element('span', 'caption'),
    element('span', 'status'),
    element('button', 'zoom'),
  ];
  const frame = element('div', 'frame', svg);
  const card = Object.assign(element('section', 'card', element('h2', '', id, caption, zoom), frame), { id });
  const tab = element('button', 'tab', element('span', 'name', id, element('kbd', '', String(key))), status);
  tab.setAttribute('aria-controls', id);
  const description = svg.querySelector('desc')?.textContent ?? '';
  return { id, description, svg, overlay, card, caption, tab, status, frame, zoom };
}

/** Shows as many charts as fit legibly, or one enlarged. Every chart has a tab, which says where it stands. */
export class Stage {
  /** The chart with the most states first. */
  readonly panels: readonly Panel[];
  readonly #room = find('#stage');
  #suggested: readonly string[] = [];
  #chosen: string | undefined;
  #isEnlarged = false;

  constructor() {
    const drawings = [...this.#room.querySelectorAll('svg')].sort((a, b) => stateCount(b) - stateCount(a));
    this.panels = drawings.map((svg, index) => panelOf(svg, index + 1));
    for (const { id, card, tab, svg, zoom } of this.panels) {
      this.#room.append(card);
      find('#tabs').append(tab);
      tab.addEventListener('click', () => this.choose(id));
      for (const target of [svg, zoom]) target.addEventListener('click', () => this.toggle(id));
    }
    new ResizeObserver(() => this.#layOut()).observe(this.#room);
  }

  get isEnlarged(): boolean {
    return this.#isEnlarged;
  }

  /** The charts to prefer, after the one that the reader chose. */
  suggest(ids: readonly string[]): void {
    if (ids.join() === this.#suggested.join()) return;
    this.#suggested = ids;
    this.#layOut();
  }

  /** Makes sure that a chart is on show. */
  choose(id: string): void {
    this.#chosen = id;
    this.#layOut();
  }

  /** Enlarges a chart, or puts it back if it is enlarged. */
  toggle(id = this.#chosen): void {
    this.#isEnlarged = !this.#isEnlarged || id !== this.#chosen;
    this.#chosen = id;
    document.body.classList.toggle('enlarged', this.#isEnlarged);
    this.#layOut();
  }

  /** Scrolls the enlarged chart sideways, by half of what is in view. */
  pan(by: 1 | -1): void {
    const frame = this.panels.find(({ id }) => id === this.#chosen)?.frame;
    frame?.scrollBy((by * frame.clientWidth) / 2, 0);
  }

  /** Where a drawing is larger than its card, brings the state that it is in into view. */
  follow({ frame, svg }: Panel): void {
    const state = svg.querySelector('.leaf.active')?.getBoundingClientRect();
    if (!state) return;
    const view = frame.getBoundingClientRect();
    if (state.left < view.left || state.right > view.right)
      frame.scrollLeft += state.left - view.left - view.width / 2;
    if (state.top < view.top || state.bottom > view.bottom)
      frame.scrollTop += state.top - view.top - view.height / 2;
  }

  #layOut(): void {
    const { min, max } = this.#isEnlarged ? SCALES.enlarged : SCALES.usual;
    const ids = new Set([this.#chosen, ...this.#suggested, ...this.panels.map(({ id }) => id)]);
    const wanted = [...ids].flatMap((id) => this.panels.find((panel) => panel.id === id) ?? []);
    const room = this.#room.getBoundingClientRect();
    const placesAt = (scale: number, panels: readonly Panel[]): Map<Panel, Place> =>
      arrange(panels, (panel) => cardOf(panel, scale), room);
    let places = placesAt(min, this.#isEnlarged ? wanted.slice(0, 1) : wanted);
    // With room to spare, the same charts may fit larger in other rows.
    for (let scale = min + SCALE_STEP; scale <= max; scale += SCALE_STEP) {
      const larger = placesAt(
        scale,
        wanted.filter((panel) => places.has(panel)),
      );
      if (larger.size === places.size) places = larger;
    }
    for (const panel of this.panels) {
      const { card, tab, svg, zoom } = panel;
      const place = places.get(panel);
      card.hidden = !place;
      tab.setAttribute('aria-pressed', String(!!place));
      if (!place) continue;
      fill(zoom, this.#isEnlarged ? 'Shrink' : 'Enlarge');
      for (const [side, pixels] of Object.entries(place)) card.style.setProperty(side, `${pixels}px`);
      const { width, height } = drawingOf(panel);
      const fit = Math.min((place.width - MARGINS.width) / width, (place.height - MARGINS.height) / height);
      const scale = Math.min(Math.max(fit, min), max);
      Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
      this.follow(panel);
    }
  }
}
