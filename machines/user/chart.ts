import { userSetup } from './setup.js';

const whenLatest = (target: string) => ({ guard: 'isLatestChange', target }) as const;

/** The conversation about the user: it decides which of the server's words count, in whatever order they come. */
export const userMachine = userSetup.createMachine({
  id: 'user',
  description: "The conversation about the user, and which of the server's words count.",
  context: { change: null, logoutPosition: 0, believed: 0, outdatedUpTo: 0, denial: null },
  type: 'parallel',
  states: {
    wish: {
      description: 'What the application last asked for.',
      on: {
        'logout.requested': { target: '.out', actions: 'recordLogout' },
        'change.accepted': [
          { guard: 'isWantedAuthorization', target: '.in', actions: ['recordReply', 'authorize'] },
          { guard: 'isAuthorization', actions: 'withhold' },
          { guard: 'isLogout', actions: 'believe' },
        ],
      },
      initial: 'in',
      states: {
        in: {
          description: 'No logout stands, so what the server says about the user counts.',
          on: {
            'answer.ok': [
              { guard: 'isSuperseded' },
              { guard: 'isOutdated', actions: 'askAgain' },
              { actions: ['recordReply', 'believe'] },
            ],
            'answer.denied': [{ guard: 'isSuperseded' }, { actions: ['recordReply', 'believe'] }],
            'news.*': { actions: 'believe' },
          },
        },
        out: {
          description: 'The application logged out. Only an authorization that it asks for later counts.',
        },
      },
    },
    change: {
      description: 'The latest initialize, authorization or logout.',
      on: {
        'change.sent': { target: '.underWay', actions: 'recordChange' },
        'change.accepted': whenLatest('.none'),
        'change.refused': whenLatest('.none'),
        'change.unclear': whenLatest('.none'),
        'session.replaced': '.none',
        'news.*': { actions: 'recordNews' },
        'link.lost': { actions: 'recordNews' },
      },
      initial: 'none',
      states: {
        none: { description: 'It has been answered.' },
        underWay: {
          description: 'It has left, and calls that depend on its outcome wait.',
          on: { 'change.abandoned': 'givenUp' },
        },
        givenUp: {
          description: 'Its caller gave up. Later calls go on, and a late reply still counts.',
          on: { 'link.lost': { target: 'none', actions: ['recordNews', 'distrustSession'] } },
        },
      },
    },
    server: {
      description: 'Whom the server holds authorized.',
      initial: 'known',
      states: {
        known: {
          description: 'It is whom the session chart says.',
          on: { 'change.abandoned': 'unknown', 'change.unclear': 'unknown', 'session.inherited': 'unknown' },
        },
        unknown: {
          description: 'It may be anybody, so a logout is sent even if nobody seems to be authorized.',
          on: { 'change.accepted': whenLatest('known') },
        },
      },
    },
    question: {
      description: "The client's own question about the user. One is open at a time.",
      on: { 'link.lost': '.none' },
      initial: 'none',
      states: {
        none: {
          description: 'None is open.',
          on: { 'question.wanted': { target: 'open', actions: 'ask' } },
        },
        open: {
          description: 'Waiting for the answer. Without a clear one, it is asked again later.',
          on: {
            'question.wanted': 'outdated',
            'question.answered': 'none',
            'question.failed': { target: 'none', actions: 'askLater' },
          },
        },
        outdated: {
          description: 'Something happened after it left, so one more follows its answer.',
          on: {
            'question.answered': { target: 'open', actions: 'ask' },
            'question.failed': { target: 'open', actions: 'ask' },
          },
        },
      },
    },
  },
});
