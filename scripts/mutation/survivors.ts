export interface Excuse {
  /** Each is `<transition> <change>`, in full. */
  readonly mutants: readonly string[];
  readonly reason: string;
}

const STOPPING = 'download.transferring.stopping:';
const INIT_DEADLINE = 'session.linked.restoring.awaitingInit: after initDeadline';

const KNOWN = 'licensing.license.known';

/** Each of these transitions of the licensing chart, led to each of its states. */
function misled(table: Record<string, string>): string[] {
  return Object.entries(table).flatMap(([transition, states]) =>
    states.split(' ').map((state) => `${KNOWN}.${transition} to ${KNOWN}.${state}`),
  );
}

/** Why no test can tell these mutants from the chart. Naming one that does not survive fails the run. */
export const excuses: readonly Excuse[] = [
  {
    mutants: [`${STOPPING} abort removed`, `${STOPPING} mismatch removed`],
    reason:
      "The parent's transition rejects with the same error and cancels the source. That has sent its stop " +
      'already, so it reports `stopped` at once, and the download fails in the same turn of the event loop.',
  },
  {
    mutants: [
      `${INIT_DEADLINE} to session.linked.restoring.initialized`,
      `${INIT_DEADLINE} to session.linked.restoring.authorized`,
    ],
    reason:
      'Its action raises `link.lost`, which leaves `restoring` within the same step. Neither state has an ' +
      'entry action or its own answer to that event, and no snapshot shows it.',
  },
  {
    mutants: [
      `${INIT_DEADLINE} to session.linked.connecting`,
      `${INIT_DEADLINE} to session.linked.connected.authorized`,
    ],
    reason:
      'The raised `link.lost` leaves these within the same step too, but keeps the Resume-Id. The initialize ' +
      'is always sent and unanswered by then, so `outcome.unknown` follows and discards it before any redial.',
  },
  {
    mutants: ['user.wish: change.accepted [isAuthorization] to user.wish.out'],
    reason: 'An authorization is unwanted only after a later logout, so the region is in `out` already.',
  },
  {
    mutants: ['user.wish: change.accepted [isLogout] to user.wish.in'],
    reason:
      'After a logout the session chart has no user, and its own guards drop whatever is said about one.',
  },
  {
    mutants: [
      'user.change: session.replaced to user.change.givenUp',
      'user.change.givenUp: link.lost to user.change.underWay',
      'user.change.givenUp: link.lost to user.change.givenUp',
    ],
    reason:
      'The session cannot be resumed after any of these. Nothing leaves on the next one before an initialize, ' +
      'which is a new change.',
  },
  {
    mutants: ['storage.writing: conflict [hasTooManyConflicts] to storage.comparing'],
    reason:
      'It makes one more write, which conflicts too and then ends the attempt with the same error. No rule gives ' +
      'the exact number of tries.',
  },
  {
    mutants: misled({
      'judging: always [isAllowed]': 'locked.waiting locked.asking locked.listening locked.halted',
      'offline.resting: tick [isRecheckDue]': 'locked.asking',
      'offline.resting: refresh': 'locked.asking locked.listening',
      'offline.waiting: refresh': 'locked.asking locked.listening',
      'offline.waiting: retry': 'locked.asking locked.listening',
      'offline.waiting: wake [mayCutWaitShort]': 'locked.asking locked.listening',
      'offline.waiting: tick [hasSlept]': 'locked.asking',
      'locked: record.loaded [bringsApproval]': 'offline.asking',
      'locked.waiting: refresh': 'offline.asking',
      'locked.waiting: retry': 'offline.asking',
      'locked.waiting: wake [mayCutWaitShort]': 'offline.asking',
      'locked.asking: record.loaded [repeatsVerdict]': 'offline.asking',
      'locked.listening: refresh': 'offline.asking',
      'locked.halted: refresh': 'offline.asking',
    }),
    reason:
      'The record decides between `offline` and `locked` by eventless transitions, which lead from the wrong one to ' +
      'the right one within the same step. At most, a borrowed session that could not be had is given up earlier.',
  },
  {
    mutants: misled({
      'judging: always [isAllowed]': 'following.online following.offline following.locked',
      'checking: always [shouldFollowInstead]': 'offline.asking locked.asking following.locked',
      'online.standing: always [canFollowOpenConnection]':
        'locked.listening following.online following.locked',
      'offline.asking: always [shouldFollowInstead]': 'following.online following.locked',
      'offline.waiting: always [canFollow]': 'locked.listening following.online following.locked',
      'locked.waiting: always [canFollow]': 'offline.asking locked.asking following.locked',
      'locked.asking: always [shouldFollowInstead]': 'following.locked',
      'locked.listening: always [canFollowOpenConnection]': 'online.standing following.locked',
      'following: tick': 'following.offline following.locked',
      'following: refresh': 'locked.asking',
      'following: wake': 'following.offline following.locked',
      'following.online: always [cannotFollow]': 'locked.asking following.offline following.locked',
      'following.online: always [isLeaderOffline]': 'following.locked',
      'following.offline: always [cannotFollow]': 'locked.asking following.online following.locked',
      'following.locked: always [cannotFollow]': 'locked.asking following.online following.offline',
      'following.locked: always [isAllowed]': 'following.online',
    }),
    reason:
      'The record and the lease decide whether a tab follows, and in which state, by eventless transitions. They ' +
      'lead to the right state before a key is presented, and a subscriber sees no other status on the way.',
  },
  {
    mutants: [
      ...misled({
        'checking: record.loaded [repeatsVerdict]': 'judging',
        'online.standing: always [mayHangUp]': 'judging',
        'locked.asking: link.lost [isFinal]': 'judging',
      }),
      `${KNOWN}: server.vouched [hasHungUp] to ${KNOWN}.judging`,
      `licensing.license.loading: store.settled [needsConfiguredKey] to ${KNOWN}.checking`,
    ],
    reason: '`judging` is left within the same step, and with such a record it chooses the same state.',
  },
  {
    mutants: [
      'licensing.engine.unloaded: always [needsEngine] to licensing.engine.failed',
      'licensing.engine.failed: always [needsEngine] to licensing.engine.unloaded',
    ],
    reason: 'Both states go on to `loading` by the same guard, within the same step.',
  },
  {
    mutants: ['licensing.activation.redeeming: signOut removed'],
    reason: 'The sign-out ends the account, so `hasLostAccount` ends the redemption with the same error.',
  },
];
