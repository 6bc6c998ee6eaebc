import { isGroup, statesIn, triggerText, type Arrow, type Outline, type State } from './outline.js';
import { wrap, type Line, type Size } from './text.js';

/** How much a drawing says, and how much room it takes. */
export interface Look {
  readonly direction: 'DOWN' | 'RIGHT';
  /** In pixels: between states side by side, between lines, between layers, and inside a box's left and right edges. */
  readonly space: {
    readonly states: number;
    readonly lines: number;
    readonly layers: number;
    readonly inside: number;
  };
  /** The room that the drawing should fit, in pixels. */
  readonly room?: Size;
  /** Leaves the order of the states to ELK, and takes its first answer. A large chart would take minutes otherwise. */
  readonly isQuick?: boolean;
  /** The arrows that get a line. */
  readonly arrows: readonly Arrow[];
  stateLines(state: State): Line[];
  arrowLines(arrow: Arrow): Line[];
}

// With more lines than this into one state, the eye can follow none of them.
const MAX_FAN_IN = 5;
// Of states and arrows together. A careful layout of this many takes a second or two.
const MAX_CAREFUL = 60;

const isLoop = ({ source, target }: Arrow): boolean => source === target;
const nameAt = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

/** For reading: every state's description, and every event and guard that changes the state. */
export function fullLook({ arrows }: Outline): Look {
  const isCrowded = (target: string): boolean =>
    arrows.filter((arrow) => arrow.target === target).length > MAX_FAN_IN;
  const isFromGroup = ({ source }: Arrow): boolean => arrows.some((a) => a.source.startsWith(`${source}.`));
  // These are written inside the state that they leave.
  const written = arrows.filter((arrow) => isLoop(arrow) || (isCrowded(arrow.target) && !isFromGroup(arrow)));
  const exitLines = (state: State): Line[] =>
    written
      .filter(({ source }) => source === state.path)
      .flatMap(({ triggers, target }) =>
        triggers.map((trigger): Line => ({
          kind: 'exit',
          text: `${triggerText(trigger)} → ${nameAt(target)}`,
        })),
      );
  return {
    direction: 'DOWN',
    space: { states: 20, lines: 15, layers: 12, inside: 10 },
    arrows: arrows.filter((arrow) => !written.includes(arrow)),
    stateLines: (state) => [
      { kind: state.path === '' ? 'heading' : 'name', text: state.name },
      ...wrap('note', state.description, state.path === '' ? 300 : 175),
      ...exitLines(state),
    ],
    arrowLines: ({ triggers }) => triggers.flatMap((trigger) => wrap('trigger', triggerText(trigger), 135)),
  };
}

/** For watching: names alone, since the page labels the arrows that were taken and shows the rest on hover. */
export function compactLook({ arrows }: Outline): Look {
  return {
    direction: 'RIGHT',
    // What the page has for one chart in a window of 1024 by 700, at the smallest scale that it uses.
    room: { width: 1354, height: 340 },
    space: { states: 12, lines: 7, layers: 14, inside: 6 },
    arrows: arrows.filter((arrow) => !isLoop(arrow)),
    stateLines: (state) => (state.path === '' && isGroup(state) ? [] : [{ kind: 'name', text: state.name }]),
    arrowLines: () => [],
  };
}

/** For watching an application's own chart, which has no drawing in the manual: the same, with its events. */
export function labelledLook(chart: Outline): Look {
  const compact = compactLook(chart);
  // No line can end at the chart's own edge, so one that starts it over leads to its first state.
  const first = chart.root.initial ?? chart.root.children[0]?.path ?? '';
  const arrows = chart.arrows.map((arrow) => (arrow.target === '' ? { ...arrow, target: first } : arrow));
  const eventsOf = ({ triggers }: Arrow): string[] => [...new Set(triggers.map(({ event }) => event))];
  const loopLines = ({ path }: State): Line[] =>
    arrows
      .filter((arrow) => isLoop(arrow) && arrow.source === path)
      .map((arrow) => ({ kind: 'detail', text: `↻ ${eventsOf(arrow).join(', ')}` }));
  return {
    ...compact,
    isQuick: statesIn(chart.root).length + arrows.length > MAX_CAREFUL,
    arrows: arrows.filter((arrow) => !isLoop(arrow)),
    stateLines: (state) => [...compact.stateLines(state), ...loopLines(state)],
    arrowLines: (arrow) => eventsOf(arrow).map((text) => ({ kind: 'label', text })),
  };
}
