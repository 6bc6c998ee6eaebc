export interface Excuse {
  /** Each is `<transition> <change>`, in full. */
  readonly mutants: readonly string[];
  readonly reason: string;
}

const STOPPING = 'download.transferring.stopping:';
const INIT_DEADLINE = 'session.linked.restoring.awaitingInit: after initDeadline';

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
];
