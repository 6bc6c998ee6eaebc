import {
  leadsInward,
  triggerText,
  type Arrow,
  type Outline,
  type State,
} from '../../src/inspector/drawing/outline.js';

/** Mermaid's ids are global, while two groups may each hold a state of one name. */
const idOf = (path: string): string => path.replace(/\W/g, '_');
const anyIn = (path: string): string => `any_in_${idOf(path) || 'chart'}`;

function membersOf(group: State, arrows: readonly Arrow[]): string[] {
  const lines = group.children.flatMap((state) => {
    const declaration = `state "${state.name}" as ${idOf(state.path)}`;
    if (state.isFinal) return [declaration, `${idOf(state.path)} --> [*]`];
    return state.children.length > 0 ? [`${declaration} {`, ...membersOf(state, arrows), '}'] : [declaration];
  });
  // Mermaid cannot draw a line from a group to one of its own members.
  if (arrows.some((arrow) => arrow.source === group.path && leadsInward(arrow))) {
    lines.push(`state "any" as ${anyIn(group.path)}`);
  }
  if (group.initial) lines.push(`[*] --> ${idOf(group.initial)}`);
  return lines.map((line) => `  ${line}`);
}

export function toMermaid({ root, arrows }: Outline): string {
  const transitions = arrows.map((arrow) => {
    const source = leadsInward(arrow) ? anyIn(arrow.source) : idOf(arrow.source);
    return `  ${source} --> ${idOf(arrow.target)}: ${arrow.triggers.map(triggerText).join('<br>')}`;
  });
  const lines = ['stateDiagram-v2', `  %% ${root.description}`, ...membersOf(root, arrows), ...transitions];
  return `${lines.join('\n')}\n`;
}
