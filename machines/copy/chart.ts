import { copySetup } from './setup.js';

const refresh = { guard: 'isRefreshDue', target: 'asking' } as const;

/** The reads of one variable or file for one user. It is stopped as soon as that user is not `active`. */
export const copyMachine = copySetup.createMachine({
  id: 'copy',
  description: 'The reads of one variable or file, and its stored copy.',
  context: ({ input }) => ({
    ...(input ?? { kind: 'variable', recheckAfter: 0, timeout: 15_000, keepsCopy: true }),
    copy: null,
    failure: null,
    readers: [],
    isOnline: false,
    now: 0,
  }),
  type: 'parallel',
  always: { guard: 'canServe', actions: ['serve', 'requestRefresh'] },
  on: {
    read: { actions: 'addReader' },
    'read.abort': { actions: 'removeReader' },
    'read.timeout': { actions: ['endWait', 'removeReader'] },
    offline: { actions: 'recordOffline' },
  },
  states: {
    cache: {
      description: 'Whether the stored copy is known yet.',
      initial: 'loading',
      states: {
        loading: {
          description:
            'Reading and verifying the stored copy. An answer from the server makes that needless.',
          invoke: { id: 'load', src: 'load' },
          after: { loadLimit: 'loaded' },
          on: {
            loaded: { target: 'loaded', actions: 'recordCopy' },
            answered: 'loaded',
            'refused.name': 'loaded',
          },
        },
        loaded: { description: 'The copy is in memory, if there is one.', type: 'final' },
      },
    },
    server: {
      description: 'One request at a time, which all waiting reads share.',
      initial: 'starting',
      states: {
        starting: {
          description: 'Waiting for the stored copy, which may make a request needless.',
          always: { guard: 'isLoaded', target: 'idle' },
          after: { cacheWait: 'idle' },
        },
        idle: {
          description: 'Reads are served from memory while the copy is young, or there is no connection.',
          always: { guard: 'needsServer', target: 'asking' },
          on: { refresh },
          after: { reuseFor: 'released' },
        },
        asking: {
          description: 'Connects if need be and asks. A file is downloaded only if its checksum has changed.',
          tags: 'busy',
          invoke: { id: 'request', src: 'request', input: ({ context: { copy } }) => ({ copy }) },
          on: {
            progress: { target: '.inTime', actions: 'reportProgress' },
            answered: { target: 'storing', actions: ['recordCopy', 'forgetFailure'] },
            'refused.name': { target: 'storing', actions: ['recordFailure', 'forgetCopy'] },
            'refused.user': { target: 'idle', actions: ['recordFailure', 'rejectAll'] },
            outage: { target: 'fallingBack', actions: 'recordFailure' },
            'read.abort': { guard: 'isLastReaderOfFile', target: 'idle', actions: 'removeReader' },
          },
          initial: 'inTime',
          states: {
            inTime: {
              description: 'The request goes on even if no read waits for it.',
              after: { timeout: 'overdue' },
            },
            overdue: {
              description: 'The request goes on only while a read waits for it.',
              always: { guard: 'hasNoReaders', target: '#copy.server.idle' },
            },
          },
        },
        storing: {
          description:
            'Saves or deletes the stored copy before the reads settle, since a script may exit then.',
          tags: 'busy',
          entry: 'markAnswered',
          exit: ['settleAnswered', 'forgetUnkeptCopy'],
          invoke: {
            id: 'store',
            src: 'store',
            input: ({ context: { copy }, event }) => ({
              copy,
              isChanged: event.type !== 'answered' || event.isChanged,
            }),
            onDone: 'idle',
          },
          after: { cacheWait: 'idle' },
        },
        fallingBack: {
          description: 'An outage. Reads get the copy once it has loaded, or else the cause.',
          always: { guard: 'isLoaded', target: 'idle', actions: 'fallBack' },
        },
        released: { description: 'The memory is freed. The next read starts a new actor.', type: 'final' },
      },
    },
  },
});
