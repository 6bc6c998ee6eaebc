import { fill } from './element.js';
import { lightChart } from './light-chart.js';
import { contextOf } from './model/facts.js';
import { latestOf, type Life, type Moment } from './model/moment.js';
import type { Step } from './model/recording.js';
import { leadingState, stateName, toneOf } from './model/tone.js';
import type { Panel, Stage } from './stage.js';

/** Whose actor it is, what it publishes, or else what its state means. */
function captionOf({ svg }: Panel, step: Step): string | undefined {
  const { levels = [], reason } = contextOf(step).published ?? {};
  const about = svg.querySelector(`[data-path="${CSS.escape(leadingState(step))}"] title`)?.textContent;
  const facts = [step.actor.subject, levels.length > 0 && `levels: ${levels.join(', ')}`, reason];
  return [...facts, about?.split('\n')[0]].filter(Boolean).join(' · ');
}

/** Lights every chart and its tab. The request chart tells the story of `request`. */
export function showCharts(stage: Stage, moment: Moment, request: Life | undefined): void {
  for (const panel of stage.panels) {
    const { id, svg, overlay, caption, status } = panel;
    const focus = id === 'request' ? request : latestOf(moment, id);
    const last = focus?.last;
    fill(overlay, ...lightChart(svg, moment.lives.get(id) ?? [], focus));
    const text = (last && captionOf(panel, last)) || panel.description;
    fill(caption, text);
    caption.title = text;
    const state = last ? stateName(last, leadingState(last)) : 'not started';
    if (status.textContent !== state) stage.follow(panel);
    fill(status, state);
    status.dataset['tone'] = last ? toneOf(last, leadingState(last)) : 'quiet';
    status.classList.toggle('running', last?.isRunning === true);
  }
}
