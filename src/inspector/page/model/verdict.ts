import { causeIn, causeText } from './cause-text.js';
import { contextOf, eventOf, type Standing } from './facts.js';
import { isTrying, lastFailure } from './last-attempt.js';
import { latestOf, type Life, type Moment } from './moment.js';
import { THREW, type Step } from './recording.js';
import { dateText, durationText } from './time-text.js';
import { sessionErrorOf, type Tone } from './tone.js';

/** The answer to "is the user in, and why not?". */
export interface Verdict {
  readonly tone: Tone;
  readonly title: string;
  readonly detail: string;
  /** The request by which the user last tried to get in, if it failed. */
  readonly refused?: Life | undefined;
}

const sentences = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
const isIn = (standing: Standing | undefined): boolean => /^(valid|active)$/.test(standing?.status ?? '');

/** The chart with the last word, up to the last step at which it published anything. */
function judgeOf(moment: Moment): Life | undefined {
  // Licensing remembers what no one session does.
  const life = latestOf(moment, 'licensing') ?? latestOf(moment, 'entitlement');
  const end = life?.steps.findLastIndex((step) => contextOf(step).published) ?? -1;
  const last = life?.steps[end];
  if (!last || last === life.last) return life;
  return { steps: life.steps.slice(0, end + 1), last: { ...last, isRunning: life.last.isRunning } };
}

/** The step at which a chart began to publish what it publishes now. */
function onsetOf({ steps, last }: Life): Step {
  const keyOf = (step: Step): string => {
    const { status, reason } = contextOf(step).published ?? {};
    return `${status} ${reason}`;
  };
  const key = keyOf(last);
  return steps[steps.findLastIndex((step) => keyOf(step) !== key) + 1] ?? last;
}

function termsOf({ levels, expiresAt }: Standing): string {
  return sentences(
    levels.length > 0 ? `Levels: ${levels.join(', ')}.` : 'No levels.',
    expiresAt === undefined ? 'No expiry.' : `Expires ${dateText(expiresAt)}.`,
  );
}

/** When the user is locked out unless the server is reached. Undefined while it vouches for them. */
function deadlineOf(moment: Moment, { offlineUntil }: Standing): number | undefined {
  const life = latestOf(moment, 'entitlement');
  if (offlineUntil !== undefined || !life?.last.isRunning || !life.last.state.endsWith('inGrace'))
    return offlineUntil;
  const since = life.steps.findLast(({ state, from }) => state !== from) ?? life.last;
  const grace = contextOf(latestOf(moment, 'session')?.last).policy?.grace;
  return grace === undefined ? undefined : since.at + grace;
}

function entitled(moment: Moment, judge: Life, standing: Standing): Verdict {
  const terms = termsOf(standing);
  if (!judge.last.isRunning) return { tone: 'quiet', title: 'Entitled until it stopped', detail: terms };
  const deadline = deadlineOf(moment, standing);
  if (deadline === undefined) return { tone: 'good', title: 'Entitled', detail: terms };
  const { confirmedAt } = standing;
  const session = latestOf(moment, 'session')?.last;
  const isConnected = session?.isRunning && session.tags.includes('ready');
  const isResting = judge.last.state.includes('offline.resting');
  const how = isResting ? 'by a recent record' : isConnected ? 'but unconfirmed' : 'offline';
  return {
    tone: isResting ? 'good' : 'shaky',
    title: `Entitled ${how}, for ${durationText(deadline - moment.at)} more`,
    detail: sentences(
      terms,
      confirmedAt !== undefined && `The server last said so ${dateText(confirmedAt)}.`,
    ),
  };
}

function denied(moment: Moment, judge: Life, { status, reason = status, problem }: Standing): Verdict {
  const { last } = judge;
  const { error } = contextOf(last);
  // An outage may have followed the refusal. An entitlement holds no error, and its session does.
  const witnesses =
    last.actor.chart === 'licensing' ? [last, onsetOf(judge)] : [latestOf(moment, 'session')?.last];
  const errors = witnesses.flatMap((step) => contextOf(step).error ?? []);
  // A tab that follows another knows only the kind of the outage.
  const outage = problem && problem.kind !== 'storage' ? [problem] : [];
  return {
    tone: 'bad',
    title: `Not entitled: ${causeText(reason, [...errors, ...outage]) ?? `the license is ${status}`}`,
    detail: sentences(
      `Since ${dateText(onsetOf(judge).at)}. Reason: ${reason}.`,
      last.state.includes('locked.halted') && 'It will not ask again by itself.',
      error?.message,
    ),
  };
}

/** Nothing stands against the user, and nothing for them. */
function undecided(moment: Moment, judge: Life | undefined): Verdict {
  const standing = contextOf(judge?.last).published;
  const session = latestOf(moment, 'session')?.last;
  const error = sessionErrorOf(session);
  if (standing?.status === 'checking' && !judge?.last.isRunning) {
    return { tone: 'quiet', title: 'Not entitled: it stopped before the check ended', detail: '' };
  }
  if (standing?.status === 'checking' || isTrying(moment)) {
    return { tone: 'busy', title: 'Not entitled yet', detail: 'The check is under way.' };
  }
  if (standing?.status !== 'signedOut' && session?.state === 'closed') {
    const title = `Not entitled: ${error ? causeIn(error) : 'the session was shut down'}`;
    return { tone: error ? 'bad' : 'quiet', title, detail: '' };
  }
  // A record that cannot be read leaves its user signed out.
  const fault = judge?.steps.findLast(({ event }) =>
    /^(fault|signOut|activation\.succeeded)$/.test(event.type),
  );
  const detail = eventOf(fault).error?.message ?? '';
  return { tone: 'quiet', title: 'Not entitled: nobody is signed in', detail };
}

/** All that there is to tell is where the application's own charts stand, if it has any. */
function withoutSession({ lives }: Moment): Verdict {
  const own = (lives.get(undefined) ?? []).map(({ last }) => last);
  const thrown = own.findLast(({ event }) => event.type === THREW);
  if (thrown)
    return { tone: 'bad', title: `${thrown.actor.id} threw`, detail: eventOf(thrown).error?.message ?? '' };
  const root = own.findLast(({ actor }) => actor.parent === undefined);
  const detail = root
    ? `${root.actor.id} ${root.isRunning ? 'is running' : 'has stopped'}${root.state && `, in ${root.state}`}.`
    : 'Give the inspect function of connectInspector or startInspector to a licensing, a session or createActor.';
  return { tone: 'quiet', title: 'No session yet', detail };
}

function accessOf(moment: Moment, judge: Life | undefined): Verdict {
  const standing = contextOf(judge?.last).published;
  const failure = lastFailure(moment);
  const isNews = failure && failure.index > (judge ? onsetOf(judge).index : -1);

  if (judge && standing && isIn(standing)) {
    const verdict = entitled(moment, judge, standing);
    if (!isNews) return verdict;
    const detail = `${verdict.detail} Since then, ${failure.cause}: ${failure.message}`;
    return { ...verdict, detail, refused: failure.refused };
  }
  if (judge && standing?.reason !== undefined) {
    const verdict = denied(moment, judge, standing);
    // A wrong key that was tried while the user was still in is not why they are out.
    const lastIn = judge.steps.findLast((step) => isIn(contextOf(step).published));
    if (!failure || failure.index <= (lastIn?.index ?? -1)) return verdict;
    const { message, refused } = failure;
    return {
      ...verdict,
      detail: sentences(verdict.detail, !verdict.detail.includes(message) && message),
      refused,
    };
  }
  if (!isNews || isTrying(moment)) return undecided(moment, judge);
  const { cause, message, refused } = failure;
  return { tone: 'bad', title: `Not entitled: ${cause}`, detail: message, refused };
}

export function verdictOf(moment: Moment): Verdict {
  const judge = judgeOf(moment);
  if (!judge && !latestOf(moment, 'session')) return withoutSession(moment);
  const verdict = accessOf(moment, judge);
  const { problem } = contextOf(judge?.last).published ?? {};
  // The line about the connection tells of an outage, but no session knows of these two.
  const isUntold =
    /^(storage|setup)$/.test(problem?.kind ?? '') && !verdict.detail.includes(problem?.message ?? '');
  return isUntold ? { ...verdict, detail: sentences(verdict.detail, problem?.message) } : verdict;
}
