import { fromCallback } from 'xstate';
import type { SaveEvent } from '../../../machines/licensing/events.js';
import type { LicensingActorInput } from '../../../machines/licensing/setup.js';
import type { LicenseRecord } from '../../../machines/licensing/standing.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import { createKeeper, storeError } from '../record/keeper.js';
import { runtimeOf } from '../runtime.js';

/** Loads the record, saves it, and follows what other processes and tabs store. */
export const store = fromCallback<SaveEvent, LicensingActorInput>(({ input, receive, sendBack }) => {
  const runtime = runtimeOf(input);
  const { actor, time } = runtime;
  const follow = (record: LicenseRecord | null): void =>
    sendBack({ type: 'record.loaded', record, now: time.now() });
  const report = (error: BlazeauthError): void => sendBack({ type: 'fault', error });
  const keeper = (runtime.keeper = createKeeper(runtime, follow, report));

  /** A store that is silent or unreadable entitles to nothing. What it gives later is still followed. */
  function stopWaiting(isLate?: boolean): void {
    cancelTimer();
    if (!actor.getSnapshot().matches({ license: 'loading' })) return;
    if (isLate) report(storeError({ code: 'no answer' }));
    follow(null);
  }

  const cancelTimer = time.after(runtime.timeout, () => stopWaiting(true));
  void keeper.sync().then(() => stopWaiting());
  const stopWatching = runtime.store.watch?.(() => void keeper.sync());
  receive(keeper.save);
  return () => {
    cancelTimer();
    stopWatching?.();
  };
});
