// The storage chart, wired to the store, the cipher and the client id's storage.
import { assign, createActor, fromCallback, type EventObject } from 'xstate';
import { isEqual } from '../../../machines/is-equal.js';
import { storageMachine } from '../../../machines/storage/chart.js';
import { deviceOf, withHeader, type Draft, type Entry } from '../../../machines/storage/entry.js';
import {
  RETRY,
  unsavedPart,
  type StorageActorInput,
  type StorageContext,
  type StorageEvent,
} from '../../../machines/storage/setup.js';
import { backoff } from '../../../machines/backoff.js';
import { unprovided } from '../../../machines/unprovided.js';
import { randomId } from '../../base/random-id.js';
import { backgroundClock, createTime } from '../../calls/clock.js';
import { encodeEntry, openEntry, parseEntry } from '../record/format.js';
import { clientIdOfRecord, settleClientId } from '../record/settle-client-id.js';
import { storeError } from '../record/store-error.js';
import type { LicenseStore } from '../record/store.js';
import { runtimeOf } from '../runtime.js';
import { fromTask, type Task } from './from-task.js';

// For a store that cannot say when it has changed.
const POLL_INTERVAL = 60_000;

const step = (
  run: Task<StorageActorInput, StorageEvent>['run'],
): ReturnType<typeof fromTask<StorageActorInput, StorageEvent>> =>
  fromTask<StorageActorInput, StorageEvent>({ run, fail: (error, now) => ({ type: 'failed', error, now }) });

const load = async (store: LicenseStore): Promise<string> => (await store.load()) ?? '';

const read = step(async ({ base }, runtime) => {
  const text = await load(runtime.store);
  // These have no header to be known by, and opening them again would give the same.
  const isKnown = base?.isOpen && (base.damage || base.isOldFormat) && base.text.reveal() === text;
  return { type: 'read', entry: isKnown ? base : parseEntry(text, runtime), now: runtime.time.now() };
});

/** The record that a body gave before, if it is the same body. That spares the cipher. */
function reopened({ header, body, hasOtherApiKey }: Entry, base: Entry | null): Entry['record'] {
  const record = base?.isOpen && !base.damage ? base.record : null;
  if (!record || !header || !hasOtherApiKey !== !base?.hasOtherApiKey) return null;
  const isSame = isEqual([body, header.device], [base?.body, deviceOf(record.clientId)]);
  return isSame ? withHeader(record, header) : null;
}

const open = step(async ({ found, base, record: ours, clientId: known }, runtime) => {
  const inUse = ours?.clientId ?? known;
  let entry = found as Entry;
  let settled = { clientId: inUse, error: null as ReturnType<typeof storeError> | null };
  try {
    settled = await settleClientId(runtime, inUse, entry.header?.device).catch((cause: unknown) => {
      if (!inUse) throw cause;
      return { clientId: inUse, error: storeError(cause) };
    });
    const record = entry.isOpen ? null : reopened(entry, base);
    if (record) entry = { ...entry, record, isOpen: true };
    else if (!entry.isOpen) {
      const clientId = await clientIdOfRecord(
        runtime,
        entry.header?.device,
        settled.clientId,
        ours?.clientId,
      );
      entry = await openEntry(entry, runtime, clientId, base?.header?.user);
    }
  } catch (cause) {
    settled = { ...settled, error: storeError(cause) };
  }
  return { type: 'opened', entry, ...settled, now: runtime.time.now() };
});

/** Saves `text` unless the store no longer holds `before`. Without `swap`, a short race is left to the counters. */
async function replace(
  store: LicenseStore,
  before: string,
  text: string,
  isOver: () => boolean,
): Promise<boolean> {
  if (store.swap) return store.swap(before, text);
  if ((await load(store)) !== before || isOver()) return false;
  await store.save(text);
  return true;
}

const write = step(async ({ draft, draftDecision, found, base, storage }, runtime, isOver) => {
  const { store, time } = runtime;
  const entry = await encodeEntry(draft as Draft, runtime);
  const [before, text] = [base?.text.reveal() ?? '', entry.text.reveal()];
  if (isOver()) return { type: 'conflict' };
  // The store could not be read. Only an activation or a sign-out is sure to be newer than what it holds.
  const isForced = !found && (!store.swap || draftDecision?.isUsersWish);
  const isSaved = isForced
    ? await store.save(text).then(() => true)
    : await replace(store, before, text, isOver);
  // A write that lands after its time limit may have replaced a newer one.
  if (isOver() && isSaved && storage.getSnapshot().status === 'active') storage.send({ type: 'changed' });
  if (!isSaved) return { type: 'conflict' };
  // A store that drops what it is given would read as a sign-out.
  if (found && !store.swap && text !== before && (await load(store).catch(() => text)) === before) {
    return {
      type: 'failed',
      error: storeError({ code: 'it kept nothing' }),
      now: time.now(),
      isHarmless: true,
    };
  }
  return { type: 'written', entry };
});

const remove = step(async ({ base }, { store }, isOver) => ({
  type: (await replace(store, base?.text.reveal() ?? '', '', isOver)) ? 'deleted' : 'conflict',
}));

/** Stopping licensing, as a parent machine may do on hearing a verdict, must not lose that verdict. */
function saveAfterStop(context: StorageContext): void {
  const unsaved = unsavedPart(context);
  if (!unsaved) return;
  const machine = storage.provide({ actions: { equip: assign(unsaved) }, actors: { watch: unprovided() } });
  const actor = createActor(machine, { clock: backgroundClock });
  actor.subscribe((snapshot) => snapshot.hasTag('busy') || actor.stop());
  actor.start();
}

const watch = fromCallback<EventObject, Pick<StorageActorInput, 'runtime' | 'storage'>>(
  ({ input, sendBack }) => {
    const { store, session } = runtimeOf(input);
    const notify = (): void => sendBack({ type: 'changed' });
    const { after } = createTime(session.clock ?? backgroundClock);
    let stopWatching: (() => void) | undefined;
    const poll = (): void => void (stopWatching = after(POLL_INTERVAL, () => (poll(), notify())));
    try {
      stopWatching = store.watch?.(notify);
    } catch {
      // Polling does the same, only later.
    }
    if (typeof stopWatching !== 'function') poll();
    return () => {
      saveAfterStop(input.storage.getSnapshot().context);
      stopWatching?.();
    };
  },
);

export const storage: typeof storageMachine = /* @__PURE__ */ storageMachine.provide({
  actions: { equip: assign({ writer: randomId }) },
  actors: { watch, read, open, write, delete: remove },
  delays: { backoff: ({ context }) => backoff(RETRY, context.failures, Math.random()) },
});
