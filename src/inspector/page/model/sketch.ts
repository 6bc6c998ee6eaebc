import type { LegacyConfig } from '../../feed/legacy-config.js';
import type { RecordingFile } from '../../recording/recording-file.js';

interface Node extends LegacyConfig {
  readonly on: Record<string, [{ target: string[] }]>;
  readonly states: Record<string, Node>;
}

// As on the feed. A sketch is drawn by recursion.
const MAX_DEPTH = 32;

const SKETCH = 'The recording has no definition of this chart, so only what it went through is drawn.';

// Without a prototype, a state or an event may have any name.
const nodeOf = (id: string): Node => ({ id, on: Object.create(null), states: Object.create(null) });

function nodeAt(root: Node, path: string): Node {
  const names = path === '' ? [] : path.split('.', MAX_DEPTH);
  return names.reduce((node, name) => (node.states[name] ??= nodeOf(`${node.id}.${name}`)), root);
}

export const isSketch = ({ description }: LegacyConfig): boolean => description === SKETCH;

/** By each actor's key, its chart as far as the steps show it. A file of version 1 has nothing more. */
export function sketchesOf({ actors, before, steps }: RecordingFile): Map<string, LegacyConfig> {
  const charts = new Map<string, Node>();
  const sketches = new Map<string, Node>();
  for (const { key, id, chart } of actors) {
    const kind = chart ?? `own ${id}`;
    if (!charts.has(kind)) charts.set(kind, { ...nodeOf(chart ?? id), description: SKETCH });
    sketches.set(key, charts.get(kind) as Node);
  }
  for (const { actor, states, moves } of [...before, ...steps]) {
    const root = sketches.get(actor) as Node;
    for (const path of states) nodeAt(root, path);
    for (const { event, source, target } of moves) {
      if (target === undefined) continue;
      const id = `#${nodeAt(root, target).id}`;
      const [{ target: targets }] = (nodeAt(root, source).on[event] ??= [{ target: [] }]);
      if (!targets.includes(id)) targets.push(id);
    }
  }
  return sketches;
}
