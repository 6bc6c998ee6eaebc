import { fill, find } from './element.js';
import { arrange, type Place, type Size } from './model/arrange.js';
import type { Actor } from './model/recording.js';
import { Panel } from './panel.js';

// The drawings' text is 15 px high. It is never shown under 11 px: a chart gives way, or scrolls.
const SCALES = { usual: { min: 0.734, max: 1.05 }, enlarged: { min: 1.15, max: 2 } };
const SCALE_STEP = 0.05;
/** What a card adds around its drawing. */
const MARGINS: Size = { width: 14, height: 38 };
// A card narrower than this has no room for its heading.
const MIN_WIDTH = 220;

function cardOf({ size }: Panel, scale: number): Size {
  const width = Math.max(size.width * scale + MARGINS.width, MIN_WIDTH);
  return { width, height: size.height * scale + MARGINS.height };
}

const stateCount = (svg: Element): number => svg.querySelectorAll('.state').length;
const isSame = (a: readonly Panel[], b: readonly Panel[]): boolean =>
  a.length === b.length && a.every((panel, index) => panel === b[index]);

/** Shows as many charts as fit legibly, or one enlarged. Each chart on offer has a tab, which says where it stands. */
export class Stage {
  /** The panels of our charts, by id, the one with the most states first. */
  readonly ours = new Map<string, Panel>();
  /** The panels of an application's own charts, by their definition. */
  readonly #others = new WeakMap<object, Panel>();
  readonly #room = find('#stage');
  readonly #relight: () => void;
  #count = 0;
  #tabs: readonly Panel[] = [];
  #preferred: readonly Panel[] = [];
  #chosen: Panel | undefined;
  #isEnlarged = false;

  /** `relight` is called when a chart's drawing may have been exchanged. */
  constructor(relight: () => void) {
    this.#relight = relight;
    const drawings = [...this.#room.querySelectorAll('svg')].sort((a, b) => stateCount(b) - stateCount(a));
    const collapsed = drawings.filter((svg) => svg.querySelector('.collapsed'));
    for (const svg of drawings) svg.remove();
    for (const svg of drawings.filter((each) => !collapsed.includes(each))) {
      const id = svg.dataset['chart'] ?? '';
      this.ours.set(
        id,
        this.#add(
          new Panel(
            id,
            id,
            svg,
            collapsed.find(({ dataset }) => dataset['chart'] === id),
          ),
        ),
      );
    }
    new ResizeObserver(() => this.layOut()).observe(this.#room);
  }

  get isEnlarged(): boolean {
    return this.#isEnlarged;
  }

  get chosen(): Panel | undefined {
    return this.#chosen;
  }

  get tabs(): readonly Panel[] {
    return this.#tabs;
  }

  panelOf({ chart, machine, id }: Actor): Panel {
    let panel = this.ours.get(chart ?? '') ?? this.#others.get(machine);
    // XState calls a chart that has no id `(machine)`.
    const name = machine.id === '(machine)' ? id : machine.id;
    if (!panel) this.#others.set(machine, (panel = this.#add(new Panel(`own-${++this.#count}`, name))));
    return panel;
  }

  /** Gives these charts a tab each. After the one that the reader chose, `preferred` get the room first. */
  offer(tabs: readonly Panel[], preferred: readonly Panel[]): void {
    if (isSame(tabs, this.#tabs) && isSame(preferred, this.#preferred)) return;
    for (const gone of this.#tabs.filter((panel) => !tabs.includes(panel))) {
      gone.card.hidden = true;
      // Those of an application come and go with it.
      if (!gone.card.matches('.ours')) gone.card.remove();
    }
    if (!isSame(tabs, this.#tabs)) find('#tabs').replaceChildren(...tabs.map(({ tab }) => tab));
    tabs.forEach(({ key, card }, index) => {
      fill(key, index < 9 ? String(index + 1) : '');
      if (!card.isConnected) this.#room.append(card);
    });
    [this.#tabs, this.#preferred] = [tabs, preferred];
    this.layOut();
  }

  /** Makes sure that a chart is on show. */
  choose(panel: Panel | undefined): void {
    this.#chosen = panel;
    for (const each of this.ours.values()) each.setEnlarged(this.#isEnlarged && each === panel);
    this.#relight();
    this.layOut();
  }

  /** Enlarges a chart, or puts it back if it is enlarged. */
  toggle(panel = this.#chosen): void {
    this.#isEnlarged = !this.#isEnlarged || panel !== this.#chosen;
    document.body.classList.toggle('enlarged', this.#isEnlarged);
    this.choose(panel);
  }

  /** Scrolls the enlarged chart sideways, by half of what is in view. */
  pan(by: 1 | -1): void {
    const frame = this.#chosen?.frame;
    frame?.scrollBy((by * frame.clientWidth) / 2, 0);
  }

  /** Where a drawing is larger than its card, brings the state that it is in into view. */
  follow({ frame }: Panel): void {
    const state = frame.querySelector('.leaf.active')?.getBoundingClientRect();
    if (!state) return;
    const view = frame.getBoundingClientRect();
    if (state.left < view.left || state.right > view.right)
      frame.scrollLeft += state.left - view.left - view.width / 2;
    if (state.top < view.top || state.bottom > view.bottom)
      frame.scrollTop += state.top - view.top - view.height / 2;
  }

  layOut(): void {
    const { min, max } = this.#isEnlarged ? SCALES.enlarged : SCALES.usual;
    const wanted = [...new Set([this.#chosen, ...this.#preferred, ...this.#tabs])].filter(
      (panel): panel is Panel => this.#tabs.includes(panel as Panel),
    );
    if (wanted.length === 0) return;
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
    for (const panel of this.#tabs) {
      const { card, tab, svg, zoom, size } = panel;
      const place = places.get(panel);
      card.hidden = !place;
      tab.setAttribute('aria-pressed', String(!!place));
      if (!place) continue;
      fill(zoom, this.#isEnlarged ? 'Shrink' : panel.canExpand ? 'Enlarge for all states' : 'Enlarge');
      for (const [side, pixels] of Object.entries(place)) card.style.setProperty(side, `${pixels}px`);
      if (!svg) continue;
      const { width, height } = size;
      const fit = Math.min((place.width - MARGINS.width) / width, (place.height - MARGINS.height) / height);
      // A chart that gains states when it is enlarged need not gain in size too.
      const scale = Math.min(Math.max(fit, panel.canExpand ? SCALES.usual.min : min), max);
      Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
      this.follow(panel);
    }
  }

  #add(panel: Panel): Panel {
    if (panel.svg) this.#room.append(panel.card);
    panel.tab.addEventListener('click', () => this.choose(panel));
    panel.card.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('svg, .zoom')) this.toggle(panel);
    });
    return panel;
  }
}
