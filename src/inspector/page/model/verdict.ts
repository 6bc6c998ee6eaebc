import { contextOf, eventOf, type Standing } from './facts.js';
import { latestOf, type Life, type Moment } from './moment.js';
import type { Step } from './recording.js';
import { dateText, durationText } from './time-text.js';
import type { Tone } from './tone.js';

/** The answer to "is the user in, and why not?". */
export interface Verdict {
  readonly tone: Tone;
  readonly title: string;
  readonly detail: string;
  /** The request by which the user last tried to get in, if the server refused it. */
  readonly refused?: Life | undefined;
  /** The chart that shows why the user is out. */
  readonly chart?: string | undefined;
}

/** The requests that decide who is in, each with what the server judges by it. */
const JUDGED = new Map([
  ['initialize', 'the application'],
  ['authorizeByLicense', 'the key'],
  ['authorizeByCredentials', 'the account'],
  ['logout', 'the logout'],
]);

/** By the entitlement's reason, which is a status or a panel event, or by the licensing's. The first that fits. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^offline$/i, 'the server has been out of reach for too long'],
  [/^clock$/, "the device's clock was set back"],
  [/^unavailable$|^App(Paused|NotFound|Deleted)/, 'the application is paused, deleted or unknown'],
  [/^disconnected$/, 'the vendor ended the session'],
  [/^otherDevice$|Mismatch|AlreadyActivated/, 'the license is bound to another device'],
  [/^reset$|Reinitialized/, 'the license was reset'],
  [/^NotAuthorized$/, 'the server withdrew the authorization'],
  [/^ClientIDBlacklisted/, 'this device is blacklisted'],
  [/^AppUser(NotFound|Blacklisted)/, 'the account was deleted or blacklisted'],
  [/^AppUser/, 'the account has no license with time left'],
  [/Blacklisted/, 'the license is blacklisted'],
  [/Deleted|NotFound/, 'the license was deleted'],
  [/paused/i, 'the license is paused'],
  [/expired/i, 'the license has expired'],
  [/revoked/i, 'the license was revoked'],
];

const operationOf = ({ last }: Life): string => last.actor.subject?.split(' ')[1] ?? '';
const answerOf = ({ steps }: Life): Step | undefined =>
  steps.findLast(({ event }) => event.type.startsWith('reply.'));
const sentences = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

function refusedRequest({ lives }: Moment): Life | undefined {
  const tries = (lives.get('request') ?? []).filter(
    (life) => JUDGED.has(operationOf(life)) && answerOf(life),
  );
  const latest = tries.at(-1);
  const isRefused = latest && operationOf(latest) !== 'logout' && eventOf(answerOf(latest)).error?.statusName;
  return isRefused ? latest : undefined;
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
  return {
    tone: 'shaky',
    title: `Entitled ${isConnected ? 'but unconfirmed' : 'offline'}, for ${durationText(deadline - moment.at)} more`,
    detail: sentences(
      terms,
      confirmedAt !== undefined && `The server last said so ${dateText(confirmedAt)}.`,
    ),
  };
}

function denied({ status, reason = status }: Standing, onset: Step, named: string | undefined): Verdict {
  const cause = CAUSES.find(([pattern]) => pattern.test(reason))?.[1] ?? `the license is ${status}`;
  const names = [...new Set([reason, named ?? reason])].join(', ');
  return {
    tone: 'bad',
    title: `Not entitled: ${cause}`,
    detail: `Since ${dateText(onset.at)}. Reason: ${names}.`,
    chart: onset.actor.chart,
  };
}

/** Nothing stands against the user, and nothing for them. */
function undecided(moment: Moment, standing: Standing | undefined): Verdict {
  const session = latestOf(moment, 'session')?.last;
  const { error } = contextOf(session);
  const isAsking = moment.lives
    .get('request')
    ?.some((life) => life.last.isRunning && JUDGED.has(operationOf(life)));
  if (standing?.status === 'checking' || isAsking) {
    return { tone: 'busy', title: 'Not entitled yet', detail: 'The check is under way.' };
  }
  if (standing?.status !== 'signedOut' && session?.state === 'closed') {
    const title = `Not entitled: the session ${error ? 'failed' : 'was shut down'}`;
    return { tone: error ? 'bad' : 'quiet', title, detail: '' };
  }
  return { tone: 'quiet', title: 'Not entitled: nobody is signed in', detail: '' };
}

/** Licensing has the last word where it runs, since it remembers what no one session does. */
export function verdictOf(moment: Moment): Verdict {
  const entitlement = latestOf(moment, 'entitlement');
  const judge = latestOf(moment, 'licensing') ?? entitlement;
  if (!judge && !latestOf(moment, 'session')) {
    const detail =
      'Give the inspect function of connectInspector or startInspector to a session or a licensing.';
    return { tone: 'quiet', title: 'No session yet', detail };
  }
  const standing = contextOf(judge?.last).published;
  const onset = judge && onsetOf(judge);
  const refused = refusedRequest(moment);
  const refusal = refused && (answerOf(refused) as Step);
  const message = eventOf(refusal).error?.message ?? '';
  const judged = refused && JUDGED.get(operationOf(refused));
  const isNews = refusal && refusal.index > (onset?.index ?? -1);

  if (judge && (standing?.status === 'valid' || standing?.status === 'active')) {
    const verdict = entitled(moment, judge, standing);
    return isNews ? { ...verdict, detail: `${verdict.detail} Since then: ${message}`, refused } : verdict;
  }
  if (onset && standing?.reason !== undefined) {
    const verdict = denied(standing, onset, contextOf(entitlement?.last).published?.reason);
    return refused ? { ...verdict, detail: `${verdict.detail} ${message}`, refused } : verdict;
  }
  if (isNews)
    return {
      tone: 'bad',
      title: `Not entitled: the server refused ${judged}`,
      detail: message,
      refused,
      chart: 'request',
    };
  return undecided(moment, standing);
}
