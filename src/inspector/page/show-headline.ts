import type { SessionContext } from '../../../machines/session/context.js';
import { element, fill, find } from './element.js';
import type { Moment } from './moment.js';
import { reasonOf } from './reason-of.js';
import type { Step } from './recording.js';
import { causeOf } from './row-of.js';
import { durationText } from './time-text.js';
import { stateName, toneOf, type Tone } from './tone.js';
import { trailOf } from './trail.js';

const VERDICTS: Record<Tone, string> = {
  good: 'Connected',
  busy: 'Connecting',
  shaky: 'Reconnecting',
  bad: 'Disconnected',
  quiet: 'Not connected',
};

function descriptionOf({ state }: Step): string {
  const about = document.querySelector(`#session [data-path="${CSS.escape(state)}"] title`)?.textContent;
  return about?.split('\n')[0] ?? '';
}

function verdictOf(last: Step, trail: readonly Step[], attempt: number | undefined): string {
  if (!last.isRunning) return 'Stopped';
  const tone = toneOf(last);
  if (tone === 'shaky' && attempt) return `${VERDICTS.shaky}, attempt ${attempt}`;
  const before = trail.at(-2);
  if (tone !== 'good' || !before || toneOf(before) !== 'shaky') return VERDICTS[tone];
  return `Reconnected to ${stateName(before.state) === 'resuming' ? 'the same' : 'a new'} session`;
}

function trailItem(step: Step, number: number, until: number): HTMLElement {
  const stay = element('small', '', durationText(until - step.at));
  const state = element('span', `chip ${toneOf(step)}`, stateName(step.state), stay);
  const cause = element('span', 'cause', element('b', '', String(number)), causeOf(step));
  return element('li', '', ...(number > 0 ? [cause] : []), state);
}

/** Says in words where the session stands, and by which steps it came there. */
export function showHeadline({ lives, at }: Moment): void {
  const life = lives.get('session')?.at(-1);
  const { node, app, error, attempt } = (life?.last.context ?? {}) as Partial<SessionContext>;
  const facts = [app && `${app.name} ${app.version}`, node?.location, node?.endpoint];
  fill(find('#server'), ...facts.flatMap((fact) => (fact ? element('bdi', '', fact) : [])));
  const trail = life ? trailOf(life) : [];
  const items = trail.map((step, index) => trailItem(step, index, trail[index + 1]?.at ?? at));
  fill(find('#trail'), ...items);
  if (!life) {
    const hint = element(
      'span',
      '',
      "Give the inspector's inspect function to createSession or createActor.",
    );
    return fill(find('#headline'), element('strong', 'quiet', 'No session yet'), hint);
  }
  const { last } = life;
  fill(
    find('#headline'),
    element('strong', last.isRunning ? toneOf(last) : 'quiet', verdictOf(last, trail, attempt)),
    element('span', '', last.isRunning ? descriptionOf(last) : 'Its actor was stopped.'),
    ...(error ? [element('span', 'reason', reasonOf(last, error.message))] : []),
  );
}
