import { eventOf } from './facts.js';
import { latestOf, type Life, type Moment } from './moment.js';
import type { Step } from './recording.js';

/** A try at getting in that failed. */
export interface Failure {
  /** The index of the step at which it did. */
  readonly index: number;
  /** As a clause of the headline. */
  readonly cause: string;
  readonly message: string;
  /** The request that the server refused, if it came to that. */
  readonly refused?: Life | undefined;
}

/** The requests that decide who is in, each with what the server judges by it. */
const JUDGED = new Map([
  ['initialize', 'the application'],
  ['authorizeByLicense', 'the key'],
  ['authorizeByCredentials', 'the account'],
  ['logout', 'the logout'],
]);

const operationOf = ({ last }: Life): string => last.actor.subject?.split(' ')[1] ?? '';
const answerOf = ({ steps }: Life): Step | undefined =>
  steps.findLast(({ event }) => event.type.startsWith('reply.'));
const triesOf = ({ lives }: Moment): Life[] =>
  (lives.get('request') ?? []).filter((life) => JUDGED.has(operationOf(life)));

function refusal(moment: Moment): Failure | undefined {
  const refused = triesOf(moment).findLast(answerOf);
  const answer = refused && answerOf(refused);
  const { error } = eventOf(answer);
  if (!refused || !answer || !error?.statusName || operationOf(refused) === 'logout') return undefined;
  const cause = `the server refused ${JUDGED.get(operationOf(refused))}`;
  return { index: answer.index, cause, message: error.message, refused };
}

/** An activation can also fail before any reply: in an outage, or for a key that no server would take. */
function failedActivation(moment: Moment): Failure | undefined {
  const outcome = latestOf(moment, 'licensing')?.steps.findLast(({ event }) =>
    /^(activation\.|signOut$)/.test(event.type),
  );
  const { error } = eventOf(outcome);
  return outcome && error && { index: outcome.index, cause: 'the activation failed', message: error.message };
}

/** How the user's latest try at getting in failed, unless it did not. */
export function lastFailure(moment: Moment): Failure | undefined {
  const [refused, failed] = [refusal(moment), failedActivation(moment)];
  if (!refused || !failed) return refused ?? failed;
  // A refused activation is both, and the request says more.
  return refused.index > failed.index || refused.message === failed.message ? refused : failed;
}

export function isTrying(moment: Moment): boolean {
  const licensing = latestOf(moment, 'licensing')?.last;
  if (licensing?.isRunning && licensing.states.includes('activation.trying')) return true;
  return triesOf(moment).some(({ last }) => last.isRunning);
}
