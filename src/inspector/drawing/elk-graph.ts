import type { ElkExtendedEdge, ElkNode, ElkPoint } from 'elkjs/lib/elk-api.js';
import type { Look } from './looks.js';
import { isGroup, leadsInward, type Arrow, type State } from './outline.js';
import { measure, type Line, type Size } from './text.js';

/** A box in the drawing. `start` is the dot before an initial state; `any` stands for a whole group. */
export interface Part {
  readonly role: 'state' | 'start' | 'any' | 'title';
  readonly state: State;
  readonly lines: readonly Line[];
  /** Between its edge and its text. */
  readonly padding: ElkPoint;
}

/** A line in the drawing. */
export interface Link {
  /** Absent on the line from a dot to an initial state. */
  readonly arrow: Arrow | undefined;
  readonly lines: readonly Line[];
  /** Whether its edge runs from the target to the source. */
  readonly isReversed: boolean;
  readonly target: State;
}

export interface ElkGraph {
  readonly root: ElkNode;
  /** By the id of their node. */
  readonly parts: ReadonlyMap<string, Part>;
  /** By the id of their edge. */
  readonly links: ReadonlyMap<string, Link>;
}

/** One try at a layout. */
export interface Attempt {
  readonly seed: number;
  /** Down to this depth, a group stands beside its fellow members and never above them, which makes a drawing lower. */
  readonly lineUpDepth: number;
  /** Puts the members of a group in the order in which they are to be read. */
  order(members: readonly State[]): readonly State[];
}

const PADDING_Y = 7;
const DOT = { width: 9, height: 9 };

const idOf = (role: Part['role'], path: string): string => `${role}:${path}`;

function padded({ width, height }: Size, x: number, y: number): Size {
  return { width: width + 2 * x, height: height + 2 * y };
}

function optionsOf({ direction, space, isQuick }: Look, seed: number): Record<string, string> {
  return {
    'elk.algorithm': 'layered',
    'elk.direction': direction,
    'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
    'elk.json.shapeCoords': 'ROOT',
    'elk.json.edgeCoords': 'ROOT',
    'elk.randomSeed': `${seed}`,
    'elk.layered.thoroughness': isQuick ? '1' : '10',
    'elk.layered.nodePlacement.strategy':
      direction === 'DOWN' || isQuick ? 'BRANDES_KOEPF' : 'NETWORK_SIMPLEX',
    'elk.spacing.nodeNode': `${space.states}`,
    'elk.spacing.edgeNode': `${space.lines}`,
    'elk.spacing.edgeEdge': `${space.lines}`,
    'elk.layered.spacing.nodeNodeBetweenLayers': `${space.layers}`,
    'elk.layered.spacing.edgeNodeBetweenLayers': `${space.inside + 2}`,
    'elk.layered.spacing.edgeEdgeBetweenLayers': `${space.lines * 0.6}`,
  };
}

/** A chart as input for ELK's layered algorithm. Nothing here knows any one chart. */
export function elkGraph(chart: State, look: Look, { order, seed, lineUpDepth }: Attempt): ElkGraph {
  const parts = new Map<string, Part>();
  const links = new Map<string, Link>();
  const edges: ElkExtendedEdge[] = [];

  function box(role: Part['role'], state: State, lines: readonly Line[]): ElkNode & Size {
    const id = idOf(role, state.path);
    const padding = { x: look.space.inside, y: PADDING_Y };
    parts.set(id, { role, state, lines, padding });
    return { id, ...(role === 'start' ? DOT : padded(measure(lines), padding.x, padding.y)) };
  }

  /** Every edge follows the reading order, so a line that leads back runs straight, not around its group. */
  function link(from: string, to: string, arrow?: Arrow): void {
    const ids = [...parts.keys()];
    const isReversed = !look.isQuick && ids.indexOf(from) > ids.indexOf(to);
    const [source, target] = isReversed ? [to, from] : [from, to];
    const lines = arrow ? look.arrowLines(arrow) : [];
    const label = {
      text: '-',
      ...padded(measure(lines), 3, 1),
      layoutOptions: { 'elk.edgeLabels.inline': 'true' },
    };
    const id = String(edges.length);
    edges.push({ id, sources: [source], targets: [target], labels: lines.length > 0 ? [label] : [] });
    links.set(id, { arrow, lines, isReversed, target: parts.get(to)!.state });
  }

  /** Members with no arrow between them, such as parallel regions, are stacked. Edges that are never drawn part them. */
  function lineUp(members: readonly State[], { path, initial }: State): void {
    if (initial && path.split('.').length > lineUpDepth) return;
    members.forEach((from, index) => {
      for (const to of members.slice(index + 1)) {
        const isNeeded = isGroup(from) !== isGroup(to) || (isGroup(to) && to === members[index + 1]);
        if (!isNeeded) continue;
        edges.push({
          id: `${from.path}>${to.path}`,
          sources: [idOf('state', from.path)],
          targets: [idOf('state', to.path)],
        });
      }
    });
  }

  function nodeOf(state: State): ElkNode {
    const lines = look.stateLines(state);
    if (state.children.length === 0) return box('state', state, lines);
    // Lines that come from above would cross a title in the margin, so there it is a box that they avoid.
    const hasTitleBox = look.direction === 'DOWN' && state.path !== '';
    const { id, width, height } = box('state', state, hasTitleBox ? [] : lines);
    const children: ElkNode[] = hasTitleBox ? [box('title', state, lines)] : [];
    if (state.initial) children.push(box('start', state, []));
    if (look.arrows.some((arrow) => arrow.source === state.path && leadsInward(arrow))) {
      children.push(box('any', state, [{ kind: 'detail', text: 'any' }]));
    }
    children.push(...order(state.children).map(nodeOf));
    if (state.initial) link(idOf('start', state.path), idOf('state', state.initial));
    if (look.direction === 'RIGHT' && !look.isQuick) lineUp(order(state.children), state);
    const { inside } = look.space;
    const padding = `[top=${hasTitleBox ? 2 : height},left=${inside},bottom=10,right=${inside}]`;
    // A group is at least as wide as its title.
    const size = {
      'elk.nodeSize.constraints': 'MINIMUM_SIZE',
      'elk.nodeSize.minimum': `(${width},${height})`,
    };
    return { id, children, layoutOptions: { ...optionsOf(look, seed), ...size, 'elk.padding': padding } };
  }

  const root = { ...nodeOf(chart), edges };
  for (const arrow of look.arrows) {
    link(idOf(leadsInward(arrow) ? 'any' : 'state', arrow.source), idOf('state', arrow.target), arrow);
  }
  return { root, parts, links };
}
