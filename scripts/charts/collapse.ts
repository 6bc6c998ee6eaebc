import {
  isGroup,
  statesIn,
  type Arrow,
  type Outline,
  type State,
} from '../../src/inspector/drawing/outline.js';

const depthOf = ({ path }: State): number => path.split('.').length;

/** The chart with each of its innermost groups as one box, which has the arrows of its members. */
export function collapse({ root, arrows }: Outline): Outline {
  const depth = Math.max(...statesIn(root).filter(isGroup).map(depthOf));
  const shorten = (path: string): string => path.split('.', depth).join('.');
  const visit = (state: State): State =>
    state !== root && isGroup(state) && depthOf(state) === depth
      ? { ...state, name: `${state.name}…`, initial: undefined, children: [], isCollapsed: true }
      : { ...state, children: state.children.map(visit) };

  const merged = new Map<string, Arrow>();
  for (const arrow of arrows) {
    const [source, target] = [shorten(arrow.source), shorten(arrow.target)];
    const triggers = [...(merged.get(`${source}>${target}`)?.triggers ?? []), ...arrow.triggers];
    const unique = new Map(triggers.map((trigger) => [JSON.stringify(trigger), trigger]));
    merged.set(`${source}>${target}`, { source, target, triggers: [...unique.values()] });
  }
  return { root: visit(root), arrows: [...merged.values()] };
}
