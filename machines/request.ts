import { setup } from 'xstate';

export interface RequestInput {
  /** Whether running the request twice does no harm. */
  readonly repeatable: boolean;
}

export type RequestEventType =
  | 'send'
  | 'skip'
  | 'refuse'
  | 'chunk'
  | 'reply.ok'
  | 'reply.failed'
  /** The server holds a user of whom the client did not know. */
  | 'reply.occupied'
  | 'timeout'
  | 'abort'
  | 'link.lost'
  | 'session.replaced'
  | 'session.ended';

/** The dispatcher steps this chart and carries out these actions itself. */
const actions = {
  /** Write the packet, under the id that the request has had from the start. */
  transmit: (): void => {},
  /** Log that user out, and line up again under a new id. */
  logOutFirst: (): void => {},
  restartDeadline: (): void => {},
  /** The server may still run it: remember what a late reply would mean for the session. */
  watchForLateReply: (): void => {},
  /** Let go of the id, the deadline, the signal and the place in the queue. */
  release: (): void => {},
  /** Tell the session chart what the reply changed. */
  report: (): void => {},
  resolve: (): void => {},
  reject: (): void => {},
};

export type RequestAction = keyof typeof actions;

/** The life of one call, from the queue to its one outcome. */
export const requestMachine = setup({
  types: { context: {} as RequestInput, input: {} as RequestInput, events: {} as { type: RequestEventType } },
  actions,
  guards: { isRepeatable: ({ context }) => context.repeatable },
}).createMachine({
  id: 'request',
  description: 'One call, from the queue to its one outcome.',
  context: ({ input }) => ({ repeatable: input?.repeatable ?? false }),
  initial: 'queued',
  states: {
    queued: {
      description: 'Unknown to the server. Waits for the session to be ready, or for the pacer.',
      on: {
        send: { target: 'pending', actions: 'transmit' },
        skip: 'resolved',
        refuse: 'rejected',
        timeout: 'timedOut',
        abort: 'aborted',
        'session.ended': 'rejected',
      },
    },
    pending: {
      description: 'Sent, and waiting for the reply.',
      on: {
        chunk: { actions: 'restartDeadline' },
        'reply.ok': 'resolved',
        'reply.failed': 'rejected',
        'reply.occupied': { target: 'queued', actions: 'logOutFirst' },
        'link.lost': 'awaitingResend',
        timeout: { target: 'timedOut', actions: 'watchForLateReply' },
        abort: { target: 'aborted', actions: 'watchForLateReply' },
        'session.ended': 'rejected',
      },
    },
    awaitingResend: {
      description: 'The link broke before the reply came, so the server may or may not have run it.',
      on: {
        send: { target: 'pending', actions: 'transmit' },
        'reply.ok': 'resolved',
        'reply.failed': 'rejected',
        'session.replaced': [{ guard: 'isRepeatable', target: 'queued' }, { target: 'rejected' }],
        timeout: { target: 'timedOut', actions: 'watchForLateReply' },
        abort: { target: 'aborted', actions: 'watchForLateReply' },
        'session.ended': 'rejected',
      },
    },
    resolved: {
      description: 'The server said OK, or there was nothing to ask it.',
      type: 'final',
      entry: ['release', 'report', 'resolve'],
    },
    rejected: {
      description: 'Refused here or by the server, or lost with its session.',
      type: 'final',
      entry: ['release', 'report', 'reject'],
    },
    timedOut: { description: 'Its deadline passed.', type: 'final', entry: ['release', 'reject'] },
    aborted: { description: 'Its caller gave up.', type: 'final', entry: ['release', 'reject'] },
  },
});
