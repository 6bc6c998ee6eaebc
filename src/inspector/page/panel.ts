import type { LegacyConfig } from '../feed/legacy-config.js';
import { drawChart, isDrawingOf } from './draw-chart.js';
import { element, fill } from './element.js';
import type { Size } from './model/arrange.js';

/** The room for a sentence in place of a drawing. */
const NOTICE: Size = { width: 420, height: 60 };

/** A chart's drawing, the card around it and its tab. */
export class Panel {
  readonly card: HTMLElement;
  readonly caption = element('span', 'caption');
  readonly zoom = element('button', 'zoom');
  readonly frame = element('div', 'frame');
  readonly tab: HTMLElement;
  /** Where the tab gives its number key. */
  readonly key = element('kbd', '');
  /** Where the tab says which state is active. */
  readonly status = element('span', 'status');
  /** Lies over the drawing. */
  readonly overlay = document.createElementNS('http://www.w3.org/2000/svg', 'g');
  /** The drawing on show. Undefined until the chart is drawn. */
  svg: SVGSVGElement | undefined;
  /** The drawing with every state. */
  whole: SVGSVGElement | undefined;
  /** The drawings that the page came with, for one of our charts. One that is too large also comes collapsed. */
  readonly #supplied: SVGSVGElement | undefined;
  readonly #collapsed: SVGSVGElement | undefined;
  readonly #drawings = new WeakMap<LegacyConfig, Promise<SVGSVGElement>>();
  #machine: LegacyConfig | undefined;
  #isEnlarged = false;

  constructor(id: string, name: string, supplied?: SVGSVGElement, collapsed?: SVGSVGElement) {
    const heading = element('h2', '', element('bdi', 'name', name), this.caption, this.zoom);
    this.card = Object.assign(element('section', 'card', heading, this.frame), { id, hidden: true });
    this.tab = element(
      'button',
      'tab',
      element('span', 'title', element('bdi', 'name', name), this.key),
      this.status,
    );
    this.tab.setAttribute('aria-controls', id);
    for (const part of [this.card, this.tab]) part.classList.toggle('ours', !!supplied);
    this.#supplied = supplied;
    this.#collapsed = collapsed;
    this.#put(supplied ?? 'Drawing…');
  }

  get size(): Size {
    return this.svg?.viewBox.baseVal ?? NOTICE;
  }

  get description(): string {
    return this.svg?.querySelector('desc')?.textContent ?? '';
  }

  /** Whether enlarging it shows more states. */
  get canExpand(): boolean {
    return !!this.#collapsed && this.whole === this.#supplied;
  }

  setEnlarged(isEnlarged: boolean): void {
    if (isEnlarged === this.#isEnlarged) return;
    this.#isEnlarged = isEnlarged;
    if (this.whole) this.#put(this.whole);
  }

  /** Shows this definition of the chart, and calls `onChange` once its drawing is in place. */
  draw(machine: LegacyConfig, onChange: () => void): void {
    if (machine === this.#machine) return;
    this.#machine = machine;
    const drawing = this.#drawings.get(machine) ?? this.#drawingOf(machine);
    this.#drawings.set(machine, drawing);
    void drawing
      .catch((error: Error) => `This chart could not be drawn. ${error.message}`)
      .then((content) => {
        if (machine !== this.#machine || content === this.whole) return;
        this.#put(content);
        onChange();
      });
  }

  async #drawingOf(machine: LegacyConfig): Promise<SVGSVGElement> {
    if (this.#supplied && isDrawingOf(this.#supplied, machine)) return this.#supplied;
    this.#put('Drawing…');
    return drawChart(machine, !!this.#supplied);
  }

  #put(content: SVGSVGElement | string): void {
    this.whole = typeof content === 'string' ? undefined : content;
    this.svg = this.canExpand && !this.#isEnlarged ? this.#collapsed : this.whole;
    this.svg?.append(this.overlay);
    if (this.svg) this.frame.replaceChildren(this.svg);
    else fill(this.frame, element('p', 'notice', String(content)));
  }
}
