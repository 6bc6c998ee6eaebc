import { fromCallback } from 'xstate';
import type { SaveEvent } from '../../../machines/licensing/events.js';
import type { LicensingActorInput } from '../../../machines/licensing/setup.js';
import type { LicenseRecord } from '../../../machines/licensing/standing.js';
import { createKeeper } from '../record/keeper.js';
import { runtimeOf } from '../runtime.js';

/** Loads the record, saves it, and follows what other processes and tabs store. */
export const store = fromCallback<SaveEvent, LicensingActorInput>(({ input, receive, sendBack }) => {
  const runtime = runtimeOf(input);
  const { actor, time } = runtime;
  const follow = (record: LicenseRecord | null): void =>
    sendBack({ type: 'record.loaded', record, now: time.now() });
  const keeper = (runtime.keeper = createKeeper(runtime, follow));

  // A store that is silent or unreadable entitles to nothing. What it gives later is still followed.
  void runtime.sync().then(() => actor.getSnapshot().matches({ license: 'loading' }) && follow(null));
  receive(keeper.save);
  return runtime.store.watch?.(() => void keeper.sync());
});
