import { contextOf } from './facts.js';
import type { Life } from './moment.js';
import { reasonOf, stateName, toneOf, type Tone } from './tone.js';
import type { Verdict } from './verdict.js';

const TITLES: Record<Tone, string> = {
  good: 'Connected',
  busy: 'Connecting',
  shaky: 'Reconnecting',
  bad: 'Disconnected',
  quiet: 'Not connected',
};

/** How the link to the server stands, by the life of the latest session. */
export function linkVerdictOf(session: Life | undefined): Verdict {
  if (!session) return { tone: 'quiet', title: TITLES.quiet, detail: '' };
  const { last } = session;
  const { error, attempt } = contextOf(last);
  const detail = error ? reasonOf(last, error.message) : '';
  const tone = toneOf(last);
  if (!last.isRunning && tone !== 'bad')
    return { tone: 'quiet', title: TITLES.quiet, detail: detail || 'The session was stopped.' };
  if (tone === 'shaky' && attempt) return { tone, title: `${TITLES.shaky}, attempt ${attempt}`, detail };
  const before = session.steps.findLast(({ state }) => state !== last.state);
  if (tone !== 'good' || !before || toneOf(before) !== 'shaky') return { tone, title: TITLES[tone], detail };
  return {
    tone,
    title: `Reconnected to ${stateName(before) === 'resuming' ? 'the same' : 'a new'} session`,
    detail,
  };
}
