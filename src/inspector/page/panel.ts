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
  /** Undefined until the chart is drawn. */
  svg: SVGSVGElement | undefined;
  /** The drawing that the page came with, for one of our charts. */
  readonly #supplied: SVGSVGElement | undefined;
  readonly #drawings = new WeakMap<LegacyConfig, Promise<SVGSVGElement>>();
  #machine: LegacyConfig | undefined;

  constructor(id: string, name: string, supplied?: SVGSVGElement) {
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
    this.#put(supplied ?? 'Drawing…');
  }

  get size(): Size {
    return this.svg?.viewBox.baseVal ?? NOTICE;
  }

  get description(): string {
    return this.svg?.querySelector('desc')?.textContent ?? '';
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
        if (machine !== this.#machine || content === this.svg) return;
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
    this.svg = typeof content === 'string' ? undefined : content;
    this.svg?.append(this.overlay);
    if (this.svg) this.frame.replaceChildren(this.svg);
    else fill(this.frame, element('p', 'notice', content));
  }
}
