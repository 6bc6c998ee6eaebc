import { DEFAULT_RETRIES, downloadSetup } from './setup.js';

const startOver = {
  guard: 'mayStartOver',
  target: '#download.transferring',
  reenter: true,
  actions: ['countStartOver', 'discardBytes'],
} as const;

const toFailed = { target: '#download.failed', actions: 'recordError' } as const;
/** The caller hears at once, while the server is told to stop. */
const giveUp = { target: '.stopping', actions: ['recordError', 'reject', 'cancelSource'] } as const;

/** One file, from the request to its checksum, over as many transfers as that takes. */
export const downloadMachine = downloadSetup.createMachine({
  id: 'download',
  description: 'One file, from the request to its checksum.',
  context: ({ input }) => ({
    job: input?.job ?? null,
    retries: input?.retries ?? DEFAULT_RETRIES,
    setbacks: 0,
    retryAfter: 0,
    startOvers: 0,
    error: null,
  }),
  initial: 'transferring',
  states: {
    transferring: {
      description: 'Holds one transfer: an HTTP GET, or a stream on the socket. Leaving this group ends it.',
      invoke: { id: 'source', src: 'source', input: ({ context: { job } }) => ({ job }) },
      on: {
        complete: 'verifying',
        interrupted: [{ guard: 'mayRetry', target: 'backingOff', actions: 'countSetback' }, toFailed],
        mismatch: [startOver, { ...giveUp, actions: ['discardBytes', ...giveUp.actions] }],
        failure: giveUp,
        abort: giveUp,
        stop: { target: '.stopping', actions: ['recordStop', 'stopSource'] },
      },
      initial: 'requesting',
      states: {
        requesting: {
          description: 'Asking for the file, or for the rest of it.',
          on: { accepted: 'streaming' },
        },
        streaming: { description: 'Bytes are hashed and passed on as they arrive.' },
        stopping: {
          description: 'The server is told to stop, and may send more until it has.',
          on: {
            stopped: '#download.failed',
            interrupted: {},
            mismatch: { ...toFailed, actions: ['discardBytes', 'recordError'] },
            failure: {},
            abort: toFailed,
            stop: {},
          },
        },
      },
    },
    backingOff: {
      description:
        'The transfer broke. The first retry is immediate, unless the host asked for a wait. Later ones wait longer.',
      always: { guard: 'mayRetryAtOnce', target: 'transferring' },
      after: { retryDelay: 'transferring' },
      on: { abort: toFailed, stop: { target: 'failed', actions: 'recordStop' } },
    },
    verifying: {
      description: 'Comparing the SHA-256 of the whole file, and only then handing it over.',
      invoke: { id: 'verify', src: 'verify', input: ({ context: { job } }) => ({ job }) },
      on: {
        verified: 'done',
        mismatch: [startOver, { ...toFailed, actions: ['discardBytes', 'recordError'] }],
        failure: toFailed,
      },
    },
    done: { description: 'The caller has the whole file.', type: 'final', entry: 'resolve' },
    failed: { description: 'Refused, broken, corrupt, aborted or stopped.', type: 'final', entry: 'reject' },
  },
});
