import type { ELK, ElkNode, ElkPoint } from 'elkjs/lib/elk-api.js';
import { elkGraph, type ElkGraph, type Link, type Attempt, type Part } from './elk-graph.js';
import type { Look } from './looks.js';
import { isGroup, type State } from './outline.js';
import type { Size } from './text.js';

export interface Box extends Size, ElkPoint {}

export interface PlacedPart extends Part, Box {}

export interface PlacedLink extends Link {
  /** From the source to the target. */
  readonly points: readonly ElkPoint[];
  readonly label: Box | undefined;
}

/** Everything in the root's coordinates. The first part is the root, and a group comes before its members. */
export interface Layout {
  readonly parts: readonly PlacedPart[];
  readonly links: readonly PlacedLink[];
}

const flatten = (node: ElkNode): ElkNode[] => [node, ...(node.children ?? []).flatMap(flatten)];

const ORDERS: Attempt['order'][] = [
  (members) => members,
  // States that talk to each other across a large group are better off on one side of it.
  (members) => members.toSorted((a, b) => Number(isGroup(a)) - Number(isGroup(b))),
];

const SEEDS = [1, 2, 3];

async function place(elk: ELK, { root, parts, links }: ElkGraph): Promise<Layout> {
  const placed: ElkNode = await elk.layout(root);
  return {
    parts: flatten(placed).map((node) => ({ ...(node as Box), ...parts.get(node.id)! })),
    links: placed
      .edges!.filter(({ id }) => links.has(id))
      .map(({ id, sections, labels }) => {
        const link = links.get(id)!;
        const points = sections!.flatMap((piece) => [
          piece.startPoint,
          ...(piece.bendPoints ?? []),
          piece.endPoint,
        ]);
        return {
          ...link,
          label: labels?.[0] as Box | undefined,
          points: link.isReversed ? points.toReversed() : points,
        };
      }),
  };
}

/** The straight stretches of a line. */
export function stretchesOf(points: readonly ElkPoint[]): { from: ElkPoint; to: ElkPoint; length: number }[] {
  return points.slice(1).map((to, index) => {
    const from = points[index]!;
    return { from, to, length: Math.abs(to.x - from.x) + Math.abs(to.y - from.y) };
  });
}

/** By how many pixels a drawing is wider or higher than the room that it should fit. */
export function excessOf({ parts }: Layout, { room }: Look): number {
  const { width, height } = parts[0]!;
  return room ? Math.max(0, width - room.width, height - room.height) : 0;
}

/** In pixels of line. A bend is harder to follow than a stretch, and width shrinks the text on a page. Fitting comes first. */
function costOf(layout: Layout, look: Look): number {
  const stretches = layout.links.flatMap(({ points }) => stretchesOf(points));
  const base = 10 * layout.parts[0]!.width + 1000 * excessOf(layout, look);
  return stretches.reduce((sum, { length }) => sum + length + 30, base);
}

/** Lays the chart out in several ways, and keeps the drawing that is easiest to follow. */
export async function layOut(elk: ELK, chart: State, look: Look): Promise<Layout> {
  const orders = chart.children.some(isGroup) ? ORDERS : ORDERS.slice(0, 1);
  const depths = look.room && chart.children.some(isGroup) ? [0, 1] : [0];
  const attempts = orders.flatMap((order) =>
    depths.flatMap((lineUpDepth) => SEEDS.map((seed) => ({ order, seed, lineUpDepth }))),
  );
  if (look.isQuick) attempts.length = 1;
  const outcomes = await Promise.allSettled(
    attempts.map((attempt) => place(elk, elkGraph(chart, look, attempt))),
  );
  // ELK gives up on a few graphs, and then seldom on every order of them.
  const layouts = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  if (layouts.length === 0) throw (outcomes[0] as PromiseRejectedResult).reason;
  return layouts.reduce((best, layout) => (costOf(layout, look) < costOf(best, look) ? layout : best));
}
