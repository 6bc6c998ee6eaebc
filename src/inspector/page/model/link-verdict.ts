import { contextOf } from './facts.js';
import { latestOf, type Life, type Moment } from './moment.js';
import type { Step } from './recording.js';
import { causeOnly, reasonOf, sessionErrorOf, stateName, toneOf, type Tone } from './tone.js';
import type { Verdict } from './verdict.js';

const TITLES: Record<Tone, string> = {
  good: 'Connected',
  busy: 'Connecting',
  shaky: 'Reconnecting',
  bad: 'Disconnected',
  quiet: 'Not connected',
};

function sessionVerdictOf(session: Life): Verdict {
  const { last } = session;
  const { attempt } = contextOf(last);
  const error = sessionErrorOf(last);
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

/** A link chart goes on trying when its session has given up, and counts the attempts of a whole outage. */
function outageOf(link: Step): Verdict | undefined {
  const { attempt, failure } = contextOf(link);
  if (!link.isRunning || !attempt || !failure?.error) return undefined;
  const detail = causeOnly(failure.error.message);
  if (link.state === 'rateLimited')
    return { tone: 'shaky', title: 'Waiting for the rate limit to end', detail };
  const isTrying = link.tags.includes('waiting') || link.tags.includes('attempting');
  return isTrying ? { tone: 'shaky', title: `${TITLES.shaky}, attempt ${attempt}`, detail } : undefined;
}

/** How the connection to the server stands. */
export function linkVerdictOf(moment: Moment): Verdict {
  const [licensing, session] = [latestOf(moment, 'licensing')?.last, latestOf(moment, 'session')];
  const isReady = session?.last.isRunning && session.last.tags.includes('ready');
  if (licensing?.isRunning && licensing.tags.includes('following') && !isReady) {
    const isOnline = contextOf(licensing).published?.isOnline;
    const detail = `Another tab ${isOnline ? 'is connected' : 'connects'} for this one.`;
    return { tone: 'quiet', title: TITLES.quiet, detail };
  }
  if (!session) return { tone: 'quiet', title: TITLES.quiet, detail: '' };
  const link = moment.lives.get('link')?.find(({ last }) => last.actor.key === session.last.actor.parent);
  return (link && !isReady && outageOf(link.last)) || sessionVerdictOf(session);
}
