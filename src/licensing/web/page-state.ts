import { listen } from './listen.js';

/** After these, a page runs no further task until it is shown again, which may be never. */
export const SUSPEND_EVENTS: readonly string[] = ['pagehide', 'freeze'];

let isSuspended: boolean | undefined;

/** Whether the page is being closed, cached or frozen. It knows from its first call on. */
export function isPageSuspended(): boolean {
  if (isSuspended === undefined) {
    listen(
      [...SUSPEND_EVENTS, 'pageshow', 'resume'],
      ({ type }) => (isSuspended = SUSPEND_EVENTS.includes(type)),
    );
  }
  return (isSuspended ??= false);
}
