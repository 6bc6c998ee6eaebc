import { assertEvent, setup } from 'xstate';
import type { Fault } from '../fault.js';
import { spread, spreadWithin } from '../spread.js';
import type { Sealed } from '../sealed.js';
import { unprovided } from '../unprovided.js';

export interface DownloadInput {
  /** What the download's actors share. The chart only passes it on. */
  readonly job: Sealed | null;
  /** How many broken transfers in a row to ask for again. */
  readonly retries: number;
}

export interface DownloadContext extends DownloadInput {
  /** Broken transfers since one made headway. */
  readonly setbacks: number;
  /** How long the file host asked us to wait at the last setback, in milliseconds. */
  readonly retryAfter: number;
  readonly startOvers: number;
  /** Null after an abort, whose reason is the caller's own. */
  readonly error: Fault | null;
}

export type DownloadEvent =
  /** The server named the file's size. */
  | { readonly type: 'accepted' }
  /** Every byte is in. */
  | { readonly type: 'complete' }
  | { readonly type: 'interrupted'; readonly error: Fault; readonly madeHeadway: boolean }
  /** The bytes in hand are not the file. They can be taken back unless a stream has passed them on. */
  | { readonly type: 'mismatch'; readonly error: Fault; readonly canStartOver: boolean }
  /** Something that asking again would not cure. */
  | { readonly type: 'failure'; readonly error: Fault }
  /** The caller gave up, or the session ended. */
  | { readonly type: 'abort' }
  /** The caller wants a token to go on with later. */
  | { readonly type: 'stop' }
  | { readonly type: 'stopped' }
  | { readonly type: 'verified' };

export const stoppedFault: Fault = {
  code: 'download_failed',
  message: 'The download was stopped by stopDownload(). Pass its token as the resume option to go on.',
  retryable: true,
};

/** With the delays below, enough to ride out about four seconds of refusals from the file host. */
export const DEFAULT_RETRIES = 5;
// One for a stale partial file, and one for a file that is replaced while it is being fetched.
const START_OVERS = 2;
const FIRST_DELAY = 250;
const LONGEST_RETRY_DELAY = 30_000;
// A host that asks for a longer wait is down. The caller gets its `retryAfter`, and can tell the user.
const LONGEST_RETRY_AFTER = 300_000;

type JobInput = Pick<DownloadInput, 'job'>;

const base = setup({
  types: {
    context: {} as DownloadContext,
    events: {} as DownloadEvent,
    input: {} as DownloadInput | void,
  },
  actors: {
    source: unprovided<JobInput, { type: 'cancel' } | { type: 'stop' }>(),
    verify: unprovided<JobInput>(),
  },
});

function setbacksAfter({ setbacks }: DownloadContext, event: DownloadEvent): number {
  assertEvent(event, 'interrupted');
  return event.madeHeadway ? 1 : setbacks + 1;
}

function retryAfterOf(event: DownloadEvent): number {
  assertEvent(event, 'interrupted');
  return event.error.retryAfter ?? 0;
}

/** The wait before another try. `chance`, from 0 to 1, spreads the clients that one fault of the host has hit. */
export function retryDelay({ setbacks, retryAfter }: DownloadContext, chance: number): number {
  const backoff = Math.min(LONGEST_RETRY_DELAY, FIRST_DELAY * 2 ** (setbacks - 2));
  return Math.max(spread(retryAfter, chance), spreadWithin(backoff, chance));
}

export const downloadSetup = base.extend({
  guards: {
    mayRetry: ({ context, event }) =>
      setbacksAfter(context, event) <= context.retries && retryAfterOf(event) <= LONGEST_RETRY_AFTER,
    mayRetryAtOnce: ({ context }) => context.setbacks === 1 && context.retryAfter === 0,
    mayStartOver: ({ context, event }) =>
      event.type === 'mismatch' &&
      event.canStartOver &&
      context.error === null &&
      context.startOvers < START_OVERS,
  },
  delays: {
    retryDelay: ({ context }) => retryDelay(context, 0),
  },
  actions: {
    countSetback: base.assign({
      setbacks: ({ context, event }) => setbacksAfter(context, event),
      retryAfter: ({ event }) => retryAfterOf(event),
    }),
    countStartOver: base.assign({ startOvers: ({ context }) => context.startOvers + 1 }),
    recordError: base.assign({ error: ({ event }) => ('error' in event ? event.error : null) }),
    recordStop: base.assign({ error: stoppedFault }),
    cancelSource: base.sendTo('source', { type: 'cancel' }),
    stopSource: base.sendTo('source', { type: 'stop' }),
    // `src` provides these three.
    discardBytes: (): void => {},
    resolve: (): void => {},
    reject: (): void => {},
  },
});
