import type { Life } from './moment.js';
import type { Step } from './recording.js';
import { toneOf } from './tone.js';

// A start-over after a refused resumption takes eight steps.
const MAX_MOVES = 8;

/**
 * The story that explains where an actor stands: the state in which it began, then each change. A session's
 * story begins where it last left a settled state, which makes a whole connect, reconnect or shutdown.
 */
export function trailOf({ steps }: Life): Step[] {
  const all = steps.filter((step, index) => index === 0 || step.state !== step.from);
  // Of the changes in an excerpt, only the last is sure to have led to the next.
  const changes = all.slice(
    Math.max(
      0,
      all.findLastIndex(({ isExcerpt }) => isExcerpt),
    ),
  );
  const { chart } = (steps[0] as Step).actor;
  // The other charts run for as long as their owner, and only their last change is news.
  if (chart !== 'session' && chart !== 'request' && chart !== 'download') return changes.slice(-2);
  const isSettled = ({ tags }: Step): boolean => tags.includes('ready') || tags.includes('down');
  const start = changes.findLastIndex((step, index) => {
    const next = changes[index + 1];
    return next && isSettled(step) && toneOf(next) !== 'good' && !step.state.endsWith('shuttingDown');
  });
  return changes.slice(Math.max(start, 0)).slice(-MAX_MOVES - 1);
}
