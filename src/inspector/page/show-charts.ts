import { fill } from './element.js';
import { lightChart } from './light-chart.js';
import { isInner } from './model/actor-tree.js';
import { contextOf } from './model/facts.js';
import { latestIn, type Life, type Moment } from './model/moment.js';
import type { Actor, Step } from './model/recording.js';
import { isSketch } from './model/sketch.js';
import { standingText, leadingState, toneOf } from './model/tone.js';
import type { Panel } from './panel.js';
import type { Stage } from './stage.js';

// More would crowd out ours. The tree of actors leads to the rest.
const MAX_OWN_TABS = 4;

export interface ChartChoices {
  /** The actors that the run has had at any time, so that stepping through it moves no chart. */
  readonly actors: readonly Actor[];
  /** Those whose story their chart tells, in place of its latest actor's. */
  readonly selected: readonly (Life | undefined)[];
  readonly withInner: boolean;
}

/** Whose actor it is, what it publishes, or else what its state means. */
function captionOf({ whole, description }: Panel, step: Step): string {
  const { levels = [], reason } = (step.actor.chart && contextOf(step).published) || {};
  const title = whole?.querySelector(`[data-path="${CSS.escape(leadingState(step))}"] title`)?.textContent;
  // A title begins with the state's description, if it has one.
  const about = isSketch(step.actor.machine) && !title ? description : title?.split('\n')[0];
  const facts = [step.actor.subject, levels.length > 0 && `levels: ${levels.join(', ')}`, reason];
  return [...facts, about].filter(Boolean).join(' · ');
}

/** The application's own charts, then licensing and the session, then the inner charts if they are asked for. */
function offerCharts(stage: Stage, { actors, withInner }: ChartChoices): void {
  const used = new Set(actors.map((actor) => stage.panelOf(actor)));
  const ours = [...stage.ours.values()];
  const own = [...used].filter((panel) => !ours.includes(panel));
  const isOffered = (panel: Panel, index: number): boolean => index < MAX_OWN_TABS || panel === stage.chosen;
  const outer = ['licensing', 'session'].flatMap((id) => stage.ours.get(id) ?? []);
  const inner = [...stage.ours].flatMap(([chart, panel]) =>
    isInner({ chart }) && used.has(panel) && (withInner || panel === stage.chosen) ? panel : [],
  );
  // A licensing may start its session later, and an empty page shows what is to come.
  const isLicensing = used.has(outer[0] as Panel);
  const tabs = [
    ...own.filter(isOffered),
    ...outer.filter((panel) => used.has(panel) || isLicensing || used.size === 0),
    ...inner,
  ];
  // The topmost of the application's charts has the room first, and its others after ours.
  stage.offer(
    tabs,
    [...own.slice(0, 1), ...outer].filter((panel) => used.has(panel)),
  );
}

/** Offers the charts of a run, and lights each of them and its tab. */
export function showCharts(stage: Stage, moment: Moment, choices: ChartChoices, redraw: () => void): void {
  offerCharts(stage, choices);
  const machines = new Map(choices.actors.map((actor) => [stage.panelOf(actor), actor.machine]));
  const lives = new Map([...stage.ours.values(), ...stage.tabs].map((panel) => [panel, [] as Life[]]));
  for (const list of moment.lives.values())
    for (const life of list) lives.get(stage.panelOf(life.last.actor))?.push(life);
  for (const [panel, all] of lives) {
    const machine = machines.get(panel);
    if (machine && stage.tabs.includes(panel)) panel.draw(machine, () => (redraw(), stage.layOut()));
    const { svg, overlay, caption, status } = panel;
    const focus = choices.selected.find((life) => life && all.includes(life)) ?? latestIn(all);
    const last = focus?.last;
    if (svg) fill(overlay, ...lightChart(svg, all, focus));
    const text = (last && captionOf(panel, last)) || panel.description;
    fill(caption, text);
    caption.title = text;
    const state = last ? standingText(last) : 'not started';
    if (status.textContent !== state) stage.follow(panel);
    fill(status, state);
    status.dataset['tone'] = last ? toneOf(last, leadingState(last)) : 'quiet';
    status.classList.toggle('running', last?.isRunning === true);
  }
}
