import { fromCallback } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { selectState } from '../../machines/session/selectors.js';
import { spreadWithin } from '../../machines/spread.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { eventOfRefusal } from '../calls/chart-events.js';
import { runtimeOf } from '../calls/runtime.js';
import { createRequest } from '../protocol/request.js';
import { dialTimeout } from './dialing.js';
import { createOwnCalls } from './own-call.js';

// About four packets a minute while the server cannot answer, and still eight tries within the default grace.
const RETRY_DELAY = 15_000;

const QUESTIONS = {
  license: 'getCurrentLicense',
  account: 'getCurrentAccount',
  nobody: 'getOnlineUsersCount',
} as const;

/**
 * Asks the server about the user whenever the user chart says so. The answer reaches the charts as any reply
 * does. On a resumed link the same question proves the resumption.
 */
export const verifier = fromCallback<{ type: 'ask' }, ActorInput>(({ input, receive }) => {
  const runtime = runtimeOf(input);
  const { session, settings, time, dispatcher } = runtime;
  const calls = createOwnCalls(runtime);
  let cancelRetry = (): void => {};

  const isResuming = (): boolean => selectState(session.getSnapshot()) === 'resuming';
  const canAsk = (): boolean =>
    dispatcher.link !== undefined && (session.getSnapshot().context.principal !== null || isResuming());

  function tell(type: 'question.wanted' | 'question.answered' | 'question.failed'): void {
    for (const decision of dispatcher.user.send({ type })) {
      cancelRetry();
      if (decision.type === 'ask') ask();
      else cancelRetry = time.after(spreadWithin(RETRY_DELAY, Math.random()), want);
    }
  }

  function want(): void {
    if (canAsk()) tell('question.wanted');
  }

  function ask(): void {
    if (!canAsk()) return tell('question.answered');
    const { context } = session.getSnapshot();
    const request = createRequest(settings, QUESTIONS[context.principal ?? 'nobody'], []);
    const done = (error?: BlazeauthError): void => {
      if (!dispatcher.link) return;
      if (error?.code === 'timed_out' && isResuming()) return session.send({ type: 'link.lost', error });
      if (!error || eventOfRefusal(request, error, 0) || !session.getSnapshot().context.principal)
        return tell('question.answered');
      tell('question.failed');
      session.send({ type: 'question.failed', error });
    };
    calls.send(request, done, isResuming() ? dialTimeout(runtime, context) : undefined);
  }

  receive(want);
  return () => {
    cancelRetry();
    calls.dispose();
  };
});
