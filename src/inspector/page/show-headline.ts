import { element, fill, find } from './element.js';
import { contextOf } from './model/facts.js';
import { linkVerdictOf } from './model/link-verdict.js';
import { latestOf, type Moment } from './model/moment.js';
import type { Step } from './model/recording.js';
import { causeOf } from './model/row-of.js';
import { durationText } from './model/time-text.js';
import { stateName, toneOf } from './model/tone.js';
import { trailOf } from './model/trail.js';
import type { Verdict } from './model/verdict.js';

function trailItem(step: Step, number: number, until: number): HTMLElement {
  const stay = element('small', '', durationText(until - step.at));
  const state = element('span', `chip ${toneOf(step)}`, stateName(step), stay);
  const cause = element('span', 'cause', element('b', '', String(number)), causeOf(step));
  const item = element('li', '', ...(number > 0 ? [cause] : []), state);
  // The list fills from the right, so that the oldest steps are the ones that find no room.
  item.style.order = String(-number);
  return item;
}

function say(selector: string, { tone, title, detail }: Verdict): void {
  const reason = Object.assign(element('span', 'reason', detail), { title: detail });
  fill(find(selector), element('strong', tone, title), reason);
}

/** Without the inspector, the page cannot know whether a verdict still holds. */
function outdated({ title, detail }: Verdict): Verdict {
  return { tone: 'quiet', title: `Last known: ${title}`, detail };
}

/** Says in words whether the user is in, then how the link stands and by which steps it came there. */
export function showHeadline(moment: Moment, verdict: Verdict, isStale: boolean): void {
  const session = latestOf(moment, 'session');
  const { node, app } = contextOf(session?.last);
  const facts = [app && `${app.name} ${app.version}`, node?.location, node?.endpoint];
  fill(find('#server'), ...facts.flatMap((fact) => (fact ? element('bdi', '', fact) : [])));
  const link = linkVerdictOf(moment);
  say('#headline', isStale ? outdated(verdict) : verdict);
  say('#connection', isStale ? outdated(link) : link);
  find('#verdict').dataset['tone'] = isStale ? 'quiet' : verdict.tone;
  const trail = session ? trailOf(session) : [];
  const end = session?.last.isRunning === false ? session.last.at : moment.at;
  fill(find('#trail'), ...trail.map((step, index) => trailItem(step, index, trail[index + 1]?.at ?? end)));
}
