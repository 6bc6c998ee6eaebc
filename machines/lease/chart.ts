import { assertEvent, setup, type AnyActorRef } from 'xstate';
import type { LeaseCommand, TabStatus } from '../licensing/events.js';
import type { Sealed } from '../sealed.js';
import { unprovided } from '../unprovided.js';

/** Says which tab connects. It only saves sockets: verdicts travel through the record. */
export interface Lease {
  readonly holder: string;
  /** One more than the lease that it replaced, so a tab that was frozen gives way when it thaws. */
  readonly term: number;
  readonly status: TabStatus;
}

export type LeaseEvent =
  | LeaseCommand
  /** `age` is the time since its holder last wrote it. */
  | { readonly type: 'read'; readonly lease: Lease | null; readonly age: number; readonly isVisible: boolean }
  /** The page is being closed, cached or frozen, or has come back from that. */
  | { readonly type: 'suspend' | 'resume' }
  /** Another tab has been shown. */
  | { readonly type: 'asked' };

/** What the chart tells its `channel` actor, which answers `read`. */
export type ChannelEvent =
  { readonly type: 'read' | 'release' | 'ask' } | { readonly type: 'write'; readonly lease: Lease };

export interface LeaseInput {
  readonly runtime: Sealed | null;
  readonly owner: AnyActorRef | null;
  readonly holder: string;
}

export interface LeaseContext extends LeaseInput {
  /** Null while this tab would not connect. */
  readonly status: TabStatus | null;
  readonly term: number;
  /** Another tab's lease that has not run out. */
  readonly rival: Lease | null;
}

// Three missed renewals. A visible tab then takes over from a frozen one, and from a hidden one whose timers are slowed.
const VISIBLE_LIMIT = 15_000;
// A hidden tab's timers may run only once a minute, and hidden tabs must not take the lease from each other.
const HIDDEN_LIMIT = 150_000;

function rivalOf({ holder }: LeaseContext, event: LeaseEvent): Lease | null {
  assertEvent(event, 'read');
  const { lease, age, isVisible } = event;
  return lease && lease.holder !== holder && age < (isVisible ? VISIBLE_LIMIT : HIDDEN_LIMIT) ? lease : null;
}

const base = setup({
  types: { context: {} as LeaseContext, events: {} as LeaseEvent, input: {} as LeaseInput | void },
  actors: { channel: unprovided<LeaseInput, ChannelEvent>() },
});

const leaseSetup = base.extend({
  guards: {
    isVacant: ({ context, event }) => !!context.status && !rivalOf(context, event),
    isOutranked: ({ context, event }) => {
      const rival = rivalOf(context, event);
      return !!rival && (rival.term - context.term || (rival.holder > context.holder ? 1 : -1)) > 0;
    },
    withdraws: ({ event }) => event.type === 'status' && !event.status,
  },
  delays: {
    renewal: 5_000,
    // Tabs that claim together hear of each other well within this time.
    claim: 300,
  },
  actions: {
    recordStatus: base.assign(({ event }) => {
      assertEvent(event, 'status');
      return { status: event.status };
    }),
    recordLease: base.assign(({ context, event }) => {
      assertEvent(event, 'read');
      return { rival: rivalOf(context, event), term: Math.max(context.term, event.lease?.term ?? 0) };
    }),
    beginTerm: base.assign({ term: ({ context }) => context.term + 1 }),
    read: base.sendTo('channel', { type: 'read' }),
    release: base.sendTo('channel', { type: 'release' }),
    askHolder: base.sendTo('channel', { type: 'ask' }),
    write: base.enqueueActions(({ context: { holder, term, status }, enqueue }) => {
      if (status) enqueue.sendTo('channel', { type: 'write', lease: { holder, term, status } });
    }),
    reportLeader: base.enqueueActions(({ context: { owner, rival }, enqueue }) => {
      if (owner) enqueue.sendTo(owner, { type: 'leader.changed', leader: rival?.status ?? null });
    }),
    wakeOwner: base.enqueueActions(({ context: { owner }, enqueue }) => {
      if (owner) enqueue.sendTo(owner, { type: 'wake' });
    }),
  },
});

/** Elects the one tab of an origin that connects. When the election fails there are two sockets, and never none. */
export const leaseMachine = leaseSetup.createMachine({
  id: 'lease',
  description: 'Which tab of the origin connects.',
  context: ({ input }) => ({
    runtime: input?.runtime ?? null,
    owner: input?.owner ?? null,
    holder: input?.holder ?? '',
    status: null,
    term: 0,
    rival: null,
  }),
  invoke: { id: 'channel', src: 'channel', input: ({ context }) => context },
  on: { suspend: { target: '.suspended', actions: 'release' } },
  initial: 'watching',
  states: {
    suspended: {
      description: 'The page does not run, so it must not hold the lease.',
      on: { resume: { target: 'watching', actions: 'read' }, status: { actions: 'recordStatus' } },
    },
    watching: {
      description: 'Another tab holds the lease, or this one has no need of it.',
      after: { renewal: { actions: 'read' } },
      on: {
        read: [
          { guard: 'isVacant', target: 'holding', actions: ['recordLease', 'beginTerm', 'write'] },
          { target: 'watching', reenter: true, actions: ['recordLease', 'reportLeader'] },
        ],
        status: { actions: ['recordStatus', 'read'] },
        ask: { actions: 'askHolder' },
      },
    },
    holding: {
      description: 'This tab has written the lease.',
      on: {
        read: [
          { guard: 'isOutranked', target: 'watching', actions: ['recordLease', 'reportLeader'] },
          { actions: 'write' },
        ],
        status: [
          { guard: 'withdraws', target: 'watching', actions: ['recordStatus', 'release'] },
          { actions: ['recordStatus', 'read'] },
        ],
      },
      initial: 'claiming',
      states: {
        claiming: {
          description: 'Waiting to hear whether another tab claimed it at the same moment.',
          after: { claim: { target: 'leading', actions: 'reportLeader' } },
        },
        leading: {
          description: 'This tab connects for all of them.',
          after: { renewal: { target: 'leading', reenter: true, actions: 'read' } },
          on: { asked: { actions: 'wakeOwner' } },
        },
      },
    },
  },
});
