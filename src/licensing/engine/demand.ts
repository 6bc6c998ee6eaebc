import { longestWaitOfCall } from '../../../machines/link/delays.js';
import { fromLink } from './link-services.js';

// Well within a call's timeout.
const LOOK_EVERY = 1_000;

/** Says when the application calls a session whose link is only waiting for its turn among the neighbours. */
export const demand = fromLink(({ link, runtime: { dispatcher, time }, report }) => {
  function look(callCount: number): void {
    if (dispatcher.isBusy || dispatcher.callCount !== callCount) report({ type: 'called' });
    else cancelTimer = time.after(LOOK_EVERY, () => look(callCount));
  }
  let cancelTimer = time.after(longestWaitOfCall(link), () => look(dispatcher.callCount));
  return () => cancelTimer();
});
