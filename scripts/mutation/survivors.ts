export interface Excuse {
  /** Each is `<transition> <change>`, in full. */
  readonly mutants: readonly string[];
  readonly reason: string;
}

const STOPPING = 'download.transferring.stopping:';
const INIT_DEADLINE = 'session.linked.restoring.awaitingInit: after initDeadline';

const KNOWN = 'licensing.license.known';

/** Each of these transitions of the licensing chart, led to each of these states. */
function misled(transitions: string[], group: string, states: string[]): string[] {
  return transitions.flatMap((from) => states.map((to) => `${KNOWN}.${from} to ${KNOWN}.${group}.${to}`));
}

const retries = (state: string): string[] =>
  ['retry', 'wake', 'refresh'].map((event) => `${state}: ${event}`);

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
    mutants: [
      ...misled(['judging: always [isAllowed]', 'offline.resting: refresh'], 'locked', [
        'waiting',
        'asking',
        'listening',
        'halted',
      ]),
      ...misled(retries('offline.waiting'), 'locked', ['waiting', 'asking', 'listening']),
      ...misled(['online: tick', 'offline.resting: tick [isRecheckDue]'], 'locked', ['asking']),
      ...misled(
        [...retries('locked.waiting'), 'locked.listening: refresh', 'locked.halted: refresh'],
        'offline',
        ['resting', 'asking', 'waiting'],
      ),
      ...misled(['locked: record.loaded [bringsApproval]'], 'offline', ['asking']),
      ...misled(['judging: always [isFinal]'], 'locked', ['waiting']),
    ],
    reason:
      'The record decides between `offline` and `locked`, and between `waiting` and `halted`, by eventless ' +
      'transitions. They lead from the wrong state to the right one within the same step, so no snapshot shows it.',
  },
  {
    mutants: misled(['judging: always [isFinal]'], 'locked', ['listening']),
    reason:
      'The session actor starts with no link, and reports that at once as lost, which leads to `halted`.',
  },
];
