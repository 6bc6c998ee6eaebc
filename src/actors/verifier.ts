import { fromCallback } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { selectState } from '../../machines/session/selectors.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { createRequest } from '../protocol/request.js';
import { eventOfRefusal } from '../calls/chart-events.js';
import { createOwnCalls } from './own-call.js';
import { runtimeOf } from '../calls/runtime.js';

// Four packets a minute while the server cannot answer, and still eight tries within the default grace.
const RETRY_DELAY = 15_000;

const QUESTIONS = {
  license: 'getCurrentLicense',
  account: 'getCurrentAccount',
  nobody: 'getOnlineUsersCount',
} as const;

/**
 * Asks the server about the user until it gets an answer, which reaches the charts as any reply does. On a
 * resumed link the same question proves the resumption. Doubts that arise meanwhile share one more question.
 */
export const verifier = fromCallback<{ type: 'ask' }, ActorInput>(({ input, receive }) => {
  const runtime = runtimeOf(input);
  const { session, settings, time } = runtime;
  const calls = createOwnCalls(runtime);
  let doubts = 0;
  let cancelRetry = (): void => {};

  function ask(): void {
    cancelRetry();
    const { context } = session.getSnapshot();
    const isResuming = (): boolean => selectState(session.getSnapshot()) === 'resuming';
    if (!runtime.dispatcher.link || (!context.principal && !isResuming())) return;
    if (++doubts > 1) return;
    const request = createRequest(settings, QUESTIONS[context.principal ?? 'nobody'], []);
    calls.send(request, (error?: BlazeauthError) => {
      const isStale = doubts > 1;
      doubts = 0;
      if (error?.code === 'timed_out' && isResuming()) return session.send({ type: 'link.lost', error });
      if (isStale) return ask();
      if (!error || eventOfRefusal(request, error, 0) || !session.getSnapshot().context.principal) return;
      if (session.getSnapshot().hasTag('down')) return;
      cancelRetry = time.after(RETRY_DELAY, ask);
      session.send({ type: 'fault', error });
    });
  }

  receive(ask);
  return () => {
    cancelRetry();
    calls.dispose();
  };
});
