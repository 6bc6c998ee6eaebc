import { longestWaitOfCall } from '../../../machines/link/delays.js';
import { fromLink } from './link-services.js';

// Well within a call's timeout.
const POLL_INTERVAL = 1_000;

/** Says when the application calls a session whose link is only waiting for its turn among the neighbours. */
export const demand = fromLink(({ link, runtime: { dispatcher, time }, report }) => {
  function checkForCalls(callCount: number): void {
    if (dispatcher.isBusy || dispatcher.callCount !== callCount) report({ type: 'called' });
    else cancelTimer = time.after(POLL_INTERVAL, () => checkForCalls(callCount));
  }
  let cancelTimer = time.after(longestWaitOfCall(link), () => checkForCalls(dispatcher.callCount));
  return () => cancelTimer();
});
