import type { ElkPoint } from 'elkjs/lib/elk-api.js';
import { stretchesOf, type Box, type Layout, type PlacedLink, type PlacedPart } from './lay-out.js';
import { aboutState, isGroup, triggerText } from './outline.js';
import { fontSize, lineHeight, widthOf, type Line } from './text.js';

const CORNER = 7;
const SHORT_STRETCH = 30;
const HEAD = { length: 7, halfWidth: 3.5 };

/** As many as `hues.css` defines. */
const HUES = 6;

/** The class, if any, that colours a state and its arrows. */
type HueOf = (path: string | undefined) => string;

const round = (value: number): number => Math.round(value * 10) / 10;
const escape = (text: string): string => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
const pair = ({ x, y }: ElkPoint): string => `${round(x)} ${round(y)}`;

function tag(
  name: string,
  attributes: Record<string, string | number | undefined>,
  ...content: string[]
): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === 'number' ? round(value) : escape(value!)}"`);
  return `<${name}${written.join('')}>${content.join('')}</${name}>`;
}

function rect({ x, y, width, height }: Box, rx: number, inset = 0): string {
  return tag('rect', {
    x: x + inset,
    y: y + inset,
    width: width - 2 * inset,
    height: height - 2 * inset,
    rx,
  });
}

function textOf(lines: readonly Line[], x: number, top: number): string {
  return lines
    .map((line) => {
      top += lineHeight(line);
      const y = top - fontSize(line) * 0.28;
      const text = escape(line.text).replace(/\[.*?\]|→.*/g, (part) =>
        tag('tspan', { class: part.startsWith('[') ? 'guard' : 'target' }, part),
      );
      // A machine without Arial or its like falls back on a wider font, which must still fit the layout.
      const fit = { textLength: widthOf(line), lengthAdjust: 'spacingAndGlyphs' };
      return tag('text', { class: line.kind, x, y, 'font-size': fontSize(line), ...fit }, text);
    })
    .join('');
}

/** The point that lies `distance` along the way from one point to another, but never past `share` of it. */
function toward(from: ElkPoint, to: ElkPoint, distance: number, share = 0.5): ElkPoint {
  const part = Math.min(distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1), share);
  return { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part };
}

function lineOf(points: readonly ElkPoint[]): string {
  const [before, tip] = points.slice(-2) as [ElkPoint, ElkPoint];
  const bends = points.slice(1, -1).map((bend, index) => {
    const [from, to] = [points[index]!, points[index + 2]!].map((end) => pair(toward(bend, end, CORNER)));
    return `L${from}Q${pair(bend)} ${to}`;
  });
  const base = toward(tip, before, HEAD.length, Infinity);
  const wings = [1, -1].map((side) => {
    const scale = (side * HEAD.halfWidth) / HEAD.length;
    return pair({ x: base.x + (tip.y - base.y) * scale, y: base.y - (tip.x - base.x) * scale });
  });
  return (
    tag('path', {
      class: 'line',
      d: `M${pair(points[0]!)}${bends.join('')}L${pair(toward(tip, before, 4))}`,
    }) + tag('path', { class: 'head', d: `M${pair(tip)}L${wings.join('L')}Z` })
  );
}

/** Where the page numbers an arrow that was taken: on its longest stretch, or above a short one. */
function anchorOf(points: readonly ElkPoint[]): string {
  const { from, to, length } = stretchesOf(points).reduce((best, next) =>
    next.length > best.length ? next : best,
  );
  const { x, y } = toward(from, to, Infinity, 0.4);
  return pair({ x, y: length < SHORT_STRETCH && from.y === to.y ? y - 20 : y });
}

function drawArrow({ arrow, target, points, label, lines }: PlacedLink, hueOf: HueOf): string {
  return tag(
    'g',
    {
      class: `arrow${hueOf(arrow?.source)}`,
      'data-source': arrow?.source,
      'data-target': target.path,
      'data-anchor': arrow && anchorOf(points),
    },
    arrow ? tag('title', {}, escape(arrow.triggers.map(triggerText).join('\n'))) : '',
    lineOf(points),
    label ? rect(label, 4) + textOf(lines, label.x + label.width / 2, label.y + 1) : '',
  );
}

function drawPart(placed: PlacedPart, hueOf: HueOf): string {
  const { role, state, lines, x, y, padding } = placed;
  const text = textOf(lines, x + padding.x, y + padding.y);
  if (role === 'title') return text;
  if (role !== 'state') return tag('g', { class: role }, rect(placed, placed.height / 2), text);
  const depth = state.path.split('.').length;
  const kind = !isGroup(state) ? 'leaf' : state.path === '' ? 'root' : `group depth-${depth}`;
  return tag(
    'g',
    {
      class: `state ${kind}${state.isRegion ? ' region' : ''}${state.isCollapsed ? ' collapsed' : ''}${hueOf(state.path)}`,
      'data-path': state.path,
    },
    tag('title', {}, escape(aboutState(state))),
    rect(placed, 8),
    state.isFinal ? rect(placed, 5.5, 2.5) : '',
    text,
  );
}

/** With `css` the drawing stands alone. Without, it takes its style from the page that holds it. */
export function toSvg({ parts, links }: Layout, css?: string): string {
  const { state, width, height } = parts[0]!;
  // A line has the colour of the state that it leaves, so the eye can follow it through a bundle.
  const sources = parts.filter(
    (part) => part.role === 'state' && links.some(({ arrow }) => arrow?.source === part.state.path),
  );
  const hueOf: HueOf = (path) => {
    const index = sources.findIndex((part) => part.state.path === path);
    return css && index >= 0 ? ` hue-${index % HUES}` : '';
  };
  const content = [
    tag('desc', {}, escape(state.description)),
    ...(css ? [tag('style', {}, `\n${css}`)] : []),
    ...parts.map((part) => drawPart(part, hueOf)),
    ...links.map((link) => drawArrow(link, hueOf)),
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    class: 'chart',
    'data-chart': state.name,
    role: 'img',
    'aria-label': `The ${state.name} chart`,
    viewBox: `0 0 ${pair({ x: width, y: height })}`,
    width,
    height,
  };
  return `${tag('svg', attributes, `\n${content.join('\n')}\n`)}\n`;
}
