import { assertEvent, fromPromise, setup, stateIn } from 'xstate';
import type { Fault } from '../fault.js';
import { unprovided } from '../unprovided.js';
import {
  isRefreshDue,
  needsServer,
  readersToServe,
  REUSE_FOR,
  type Copy,
  type CopyContext,
  type CopyInput,
  type Reader,
} from './rules.js';

export type CopyEvent =
  | { readonly type: 'read'; readonly reader: Reader; readonly isOnline: boolean; readonly now: number }
  /** The caller's signal has aborted. */
  | { readonly type: 'read.abort'; readonly ref: number }
  | { readonly type: 'read.timeout'; readonly ref: number }
  /** An old copy was served. */
  | { readonly type: 'refresh' }
  | { readonly type: 'offline' }
  | { readonly type: 'loaded'; readonly copy: Copy | null; readonly now: number }
  | { readonly type: 'progress'; readonly received: number; readonly total: number }
  | { readonly type: 'answered'; readonly copy: Copy; readonly isChanged: boolean; readonly now: number }
  | { readonly type: 'refused.name'; readonly error: Fault; readonly now: number }
  | { readonly type: 'refused.user'; readonly error: Fault; readonly now: number }
  | { readonly type: 'outage'; readonly error: Fault; readonly now: number };

export type CopyNotice =
  | { readonly type: 'resolve'; readonly ref: number; readonly copy: Copy }
  | { readonly type: 'reject'; readonly ref: number; readonly error: Fault }
  | { readonly type: 'timeout'; readonly ref: number }
  | { readonly type: 'progress'; readonly ref: number; readonly received: number; readonly total: number };

/** A working disk or database answers well within this, and a read does not wait longer for one that hangs. */
const CACHE_WAIT = 2_000;
/** Enough to decrypt the largest file on a slow device. */
const LOAD_LIMIT = 30_000;

const base = setup({
  types: {
    context: {} as CopyContext,
    events: {} as CopyEvent,
    emitted: {} as CopyNotice,
    input: {} as CopyInput | void,
    tags: {} as 'busy',
  },
  actors: {
    load: unprovided<void>(),
    request: unprovided<{ copy: Copy | null }>(),
    store: fromPromise<void, { copy: Copy | null; isChanged: boolean }>(async () => {}),
  },
});

const timerOf = (ref: number): string => `timeout ${ref}`;

/** Settles these readers with the copy where `mayUseCopy` allows, and otherwise with the last failure. */
function settle(
  select: (context: CopyContext) => readonly Reader[],
  mayUseCopy: (reader: Reader) => boolean = () => true,
) {
  return base.enqueueActions(({ context, enqueue }) => {
    const { copy, failure, readers } = context;
    const settled = new Set(select(context));
    enqueue.assign({ readers: readers.filter((reader) => !settled.has(reader)) });
    for (const reader of settled) {
      const { ref } = reader;
      enqueue.cancel(timerOf(ref));
      if (copy && mayUseCopy(reader)) enqueue.emit({ type: 'resolve', ref, copy });
      else if (failure) enqueue.emit({ type: 'reject', ref, error: failure.error });
    }
  });
}

const everyone = ({ readers }: CopyContext): readonly Reader[] => readers;

export const copySetup = base.extend({
  guards: {
    isLoaded: stateIn({ cache: 'loaded' }),
    canServe: ({ context }) => readersToServe(context).length > 0,
    needsServer: ({ context }) => needsServer(context),
    isRefreshDue: ({ context }) => isRefreshDue(context),
    hasNoReaders: ({ context }) => context.readers.length === 0,
    // A variable's request is already paid for, and its answer spares the next read one.
    isLastReaderOfFile: ({ context: { kind, readers }, event }) =>
      kind === 'file' && readers.length === 1 && 'ref' in event && readers[0]?.ref === event.ref,
  },
  delays: {
    cacheWait: CACHE_WAIT,
    loadLimit: LOAD_LIMIT,
    reuseFor: REUSE_FOR,
    timeout: ({ context }) => context.timeout,
  },
  actions: {
    addReader: base.enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'read');
      const { reader, isOnline, now } = event;
      const { ref, timeout } = reader;
      enqueue.assign({ readers: [...context.readers, reader], isOnline, now });
      enqueue.raise({ type: 'read.timeout', ref }, { id: timerOf(ref), delay: timeout });
    }),
    removeReader: base.enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, ['read.abort', 'read.timeout']);
      enqueue.cancel(timerOf(event.ref));
      enqueue.assign({ readers: context.readers.filter(({ ref }) => ref !== event.ref) });
    }),
    endWait: base.emit(({ context: { readers, copy, failure }, event }) => {
      assertEvent(event, 'read.timeout');
      const { ref } = event;
      const { fresh, isAnswered } = readers.find((reader) => reader.ref === ref) ?? {};
      if (copy && (isAnswered || !fresh)) return { type: 'resolve', ref, copy };
      return isAnswered && failure ? { type: 'reject', ref, error: failure.error } : { type: 'timeout', ref };
    }),
    reportProgress: base.enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'progress');
      for (const { ref, timeout } of context.readers) {
        enqueue.cancel(timerOf(ref));
        enqueue.raise({ type: 'read.timeout', ref }, { id: timerOf(ref), delay: timeout });
        enqueue.emit({ ...event, ref });
      }
    }),
    recordOffline: base.assign({ isOnline: false }),
    recordCopy: base.assign(({ event }) => {
      assertEvent(event, ['loaded', 'answered']);
      return { copy: event.copy, now: event.now };
    }),
    recordFailure: base.assign(({ event }) => {
      assertEvent(event, ['refused.name', 'refused.user', 'outage']);
      const { type, error, now } = event;
      return { failure: { error, at: now, isAboutName: type === 'refused.name' }, now };
    }),
    forgetCopy: base.assign({ copy: null }),
    forgetUnkeptCopy: base.assign({ copy: ({ context }) => (context.keepsCopy ? context.copy : null) }),
    forgetFailure: base.assign({ failure: null }),
    markAnswered: base.assign({
      readers: ({ context }) => context.readers.map((reader) => ({ ...reader, isAnswered: true })),
    }),
    serve: settle(readersToServe),
    requestRefresh: base.raise({ type: 'refresh' }),
    settleAnswered: settle(({ readers }) => readers.filter(({ isAnswered }) => isAnswered)),
    fallBack: settle(everyone, ({ fresh }) => !fresh),
    rejectAll: settle(everyone, () => false),
  },
});
