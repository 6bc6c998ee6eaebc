import { operationOf } from '../../feed/actor-of.js';
import { causeIn } from './cause-text.js';
import { eventOf } from './facts.js';
import { latestOf, type Life, type Moment } from './moment.js';

/** A try at getting in that failed. */
export interface Failure {
  /** The index of the step at which it did. */
  readonly index: number;
  /** As a clause of the headline. */
  readonly cause: string;
  readonly message: string;
  /** The request that failed, if it came to one. */
  readonly refused?: Life | undefined;
}

/** The requests that decide who is in. `open` is a sign-in that was refused before it was split into calls. */
const JUDGED = ['open', 'initialize', 'authorizeByLicense', 'authorizeByCredentials', 'logout'];

const triesOf = ({ lives }: Moment): Life[] =>
  (lives.get('request') ?? []).filter(({ last }) => JUDGED.includes(operationOf(last.actor)));

function failedRequest(moment: Moment): Failure | undefined {
  // Licensing reports an outage itself, so only the server's answers to its requests count.
  const outcomes = latestOf(moment, 'licensing') ? /^reply\./ : /^(reply\.|refuse$|timeout$|abort$)/;
  const outcomeOf = ({ steps }: Life): Life['last'] | undefined => {
    const step = steps.findLast(({ isRunning }) => isRunning);
    return step && step.state !== 'queued' && outcomes.test(step.event.type) ? step : undefined;
  };
  const refused = triesOf(moment).findLast(outcomeOf);
  const outcome = refused && outcomeOf(refused);
  if (!outcome || outcome.state === 'resolved' || operationOf(outcome.actor) === 'logout') return undefined;
  const { index, state } = outcome;
  if (state === 'aborted')
    return { index, cause: 'the application aborted the sign-in', message: '', refused };
  // An earlier release gave the error only with a reply.
  const { error = { code: state === 'timedOut' ? 'timed_out' : 'invalid_state', message: '' } } =
    eventOf(outcome);
  return { index, cause: causeIn(error), message: error.message, refused };
}

/** An activation can also fail before any reply: in an outage, or for a key that no server would take. */
function failedActivation(moment: Moment): Failure | undefined {
  const outcome = latestOf(moment, 'licensing')?.steps.findLast(({ event }) =>
    /^(activation\.(failed|succeeded)|signOut)$/.test(event.type),
  );
  const { error } = eventOf(outcome);
  return outcome && error && { index: outcome.index, cause: causeIn(error), message: error.message };
}

/** How the user's latest try at getting in failed, unless it did not. */
export function lastFailure(moment: Moment): Failure | undefined {
  const [refused, failed] = [failedRequest(moment), failedActivation(moment)];
  if (!refused || !failed) return refused ?? failed;
  // A refused activation is both, and the request says more.
  return refused.index > failed.index || refused.message === failed.message ? refused : failed;
}

export function isTrying(moment: Moment): boolean {
  const licensing = latestOf(moment, 'licensing')?.last;
  if (licensing?.isRunning && licensing.states.some((path) => /^activation\.(?!idle|closed)/.test(path)))
    return true;
  return triesOf(moment).some(({ last }) => last.isRunning);
}
