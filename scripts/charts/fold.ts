import {
  isInside,
  statesIn,
  type Arrow,
  type Outline,
  type Trigger,
} from '../../src/inspector/drawing/outline.js';

/** One group of a chart as a chart of its own, in which each member is one box, whatever it holds. */
export function fold({ root, arrows }: Outline, path: string): Outline {
  const group = statesIn(root).find((state) => state.path === path);
  if (!group) throw new Error(`The ${root.name} chart has no state ${path}.`);
  const shorten = (inner: string): string => inner.slice(path.length + 1).split('.')[0]!;
  const isWithin = (inner: string): boolean => inner === path || isInside(inner, path);

  /** Whether the event leads to this box whatever its guards say. */
  function isSure({ source, target }: Arrow, { event }: Trigger): boolean {
    const choices = arrows
      .filter((arrow) => arrow.source === source)
      .flatMap((arrow) =>
        arrow.triggers.filter((each) => each.event === event).map(({ guard }) => ({ ...arrow, guard })),
      );
    return (
      choices.some(({ guard }) => guard === 'else') &&
      choices.every((choice) => isWithin(choice.target) && shorten(choice.target) === shorten(target)) &&
      !statesIn(root).some((state) => state.path === source && state.stays.includes(event))
    );
  }

  const folded = new Map<string, Arrow>();
  for (const arrow of arrows.filter(({ source, target }) => isWithin(source) && isWithin(target))) {
    const [source, target] = [shorten(arrow.source), shorten(arrow.target)];
    if (source === target) continue;
    const own = arrow.triggers.map((trigger) =>
      isSure(arrow, trigger) ? { ...trigger, guard: undefined } : trigger,
    );
    const triggers = [...(folded.get(`${source}>${target}`)?.triggers ?? []), ...own];
    const unique = new Map(triggers.map((trigger) => [JSON.stringify(trigger), trigger]));
    folded.set(`${source}>${target}`, { source, target, triggers: [...unique.values()] });
  }
  const children = group.children.map((state) => ({
    ...state,
    path: state.name,
    initial: undefined,
    children: [],
  }));
  return {
    root: { ...group, path: '', name: root.name, initial: group.initial && shorten(group.initial), children },
    arrows: [...folded.values()],
  };
}
