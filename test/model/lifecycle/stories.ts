// Paths that the search leaves out. Each takes a step that a shorter path takes too, but goes on to where it matters.
import { ACCOUNT, AUTHORIZED, SUBSCRIBED, lifecycleModel } from './models.js';

const RESUME_FAILS = ['the backoff passes', 'the node answers HTTP 503'];
const RESUMED = ['the link breaks', 'the backoff passes', 'the node accepts', 'getCurrentLicense gets OK'];
/** The node seems dead, so the balancer is asked, while the old session could still be resumed. */
const LOGOUT_AT_A_DEAD_NODE = [
  'the app logs out',
  'the link breaks',
  ...RESUME_FAILS,
  ...RESUME_FAILS,
  ...RESUME_FAILS,
];

/** With nothing to explore, a model's one path is its opening and its ending. */
function story(name, moves, opening = AUTHORIZED) {
  return {
    ...lifecycleModel(name, { attempts: 5, isScripted: true, opening: [...opening, ...moves] }),
    explore: [],
  };
}

const DOUBT = 'the panel sends an unknown license event';
const TIME_RAN_OUT = 'the panel says that time ran out';
const QUESTION_FAILS = 'getCurrentLicense gets InternalServerError';

export const stories = [
  story(
    'a pause that outlasts a restart leaves the session open',
    ['the app opens a paused ticket, and the pause still holds', 'the app logs out'],
    [],
  ),
  story(
    'an unpause lets nobody in for whom no OK has come',
    ['the app resumes a paused ticket', 'the node accepts', 'the panel unpauses the license'],
    [],
  ),
  story('a question that fails is repeated', [DOUBT, QUESTION_FAILS, 'the link holds for 15 s']),
  story('a question that fails is repeated at once if more has happened', [DOUBT, DOUBT, QUESTION_FAILS]),
  story('an OK that news overtook takes levels away', [DOUBT, DOUBT, 'getCurrentLicense gets OK']),
  story('an OK that news overtook does not prolong the grace', [
    DOUBT,
    DOUBT,
    'the link holds for 15 s',
    'getCurrentLicense gets OK',
    'the grace runs out',
  ]),
  story('an OK that news overtook takes time away', [
    DOUBT,
    DOUBT,
    'getCurrentLicense gets OK with no time left',
  ]),
  story('a pause that the server tells when asked is lifted by its OK', [
    'the panel pauses the license',
    DOUBT,
    'getCurrentLicense gets LicensePaused',
    DOUBT,
    'getCurrentLicense gets OK',
  ]),
  story(
    'no OK lifts a deletion, though it would have lifted the blacklisting before it',
    [
      'the app authorizes',
      'the panel blacklists the license',
      'authorizeByLicense gets OK',
      'the panel deletes the license',
    ],
    SUBSCRIBED,
  ),
  story('a question that fails does not end the restoring of a session', [
    'the server closes with 4000',
    'the backoff passes',
    'the balancer names a node',
    'the node accepts',
    'initialize gets OK',
    'authorizeByLicense gets OK',
    DOUBT,
    QUESTION_FAILS,
  ]),
  story("the logout of an unknown user ends the last one's denial", [
    'the panel blacklists the license',
    'the app authorizes',
    'authorizeByLicense gets AlreadyAuthorized',
    'logout gets OK',
  ]),
  story('a repeated question is the only one open', [DOUBT, DOUBT, QUESTION_FAILS, DOUBT]),
  ...['LicenseBlacklisted', 'no status'].map((reply) =>
    story(
      `a session is resumed after an authorization got ${reply}`,
      ['the app authorizes', `authorizeByLicense gets ${reply}`, 'the link breaks', 'the backoff passes'],
      SUBSCRIBED,
    ),
  ),
  story(
    'an authorization that is given up after news rules out resuming',
    ['the app authorizes', DOUBT, 'the app aborts its call', 'the link breaks', 'the backoff passes'],
    SUBSCRIBED,
  ),
  story(
    'a logout is sent after an authorization was given up',
    [
      'the app authorizes',
      'the app aborts its call',
      'authorizeByLicense gets LicenseBlacklisted',
      'the app logs out',
    ],
    SUBSCRIBED,
  ),
  story(
    'a logout is sent although a ticket names no user',
    [
      'the app resumes a ticket without a user',
      'the node accepts',
      'getOnlineUsersCount gets OK',
      'the app logs out',
    ],
    [],
  ),
  story('a question that fails starts the grace', [
    'the panel pauses the license',
    'the panel unpauses the license',
    QUESTION_FAILS,
    'the grace runs out',
  ]),
  story(
    'an OK that comes after its time is over is asked about again',
    [
      'the app authorizes',
      'as long as a whole license passes',
      'authorizeByLicense gets OK',
      'the link holds for 15 s',
    ],
    SUBSCRIBED,
  ),
  story(
    'a user of whom the client did not know is logged out first',
    [
      'the app authorizes',
      'authorizeByLicense gets AlreadyAuthorized',
      'logout gets OK',
      'authorizeByLicense gets OK',
    ],
    SUBSCRIBED,
  ),
  story(
    'one such logout is all that is tried',
    [
      'the app authorizes',
      'authorizeByLicense gets AlreadyAuthorized',
      'logout gets OK',
      'authorizeByLicense gets AlreadyAuthorized',
      'the app logs out',
    ],
    SUBSCRIBED,
  ),
  story(
    'an account that needs no license is vouched for by its 203',
    [
      'the link breaks',
      'the backoff passes',
      'the grace runs out',
      'the node accepts',
      'getCurrentAccount gets AppUserHasNoValidLicenses',
    ],
    ACCOUNT,
  ),
  story(
    "an event that such an account's time ran out does not end a doubt",
    [DOUBT, TIME_RAN_OUT, 'the grace runs out'],
    ACCOUNT,
  ),
  story(
    'nor does it vouch for the account after the grace',
    ['the link breaks', 'the backoff passes', 'the grace runs out', 'the node accepts', TIME_RAN_OUT],
    ACCOUNT,
  ),
  story(
    'its 203 ends a doubt',
    [DOUBT, 'getCurrentAccount gets AppUserHasNoValidLicenses', 'the link holds for as long as the grace'],
    ACCOUNT,
  ),
  story('a logout given up during a lookup rules out resuming', [
    ...LOGOUT_AT_A_DEAD_NODE,
    'the app aborts its call',
    'the balancer has no node',
  ]),
  story('a logout given up during a dial rules out resuming', [
    ...LOGOUT_AT_A_DEAD_NODE,
    'the balancer names a node',
    'the app aborts its call',
    'the node answers HTTP 503',
  ]),
  story('a link that breaks during a shutdown is not redialled, even soon after a reconnect', [
    ...RESUMED,
    'the app shuts down',
    'the link breaks',
  ]),
  story('a second shutdown does not prolong the first', [
    'the app shuts down',
    'half of the close timeout passes',
    'the app shuts down',
    'the close goes unanswered',
  ]),
  story('an unpause starts no grace, however long the server takes to confirm it', [
    'the panel pauses the license',
    'the panel unpauses the license',
    'the link holds for as long as the grace',
  ]),
  story('a new session that is never initialized is not resumed', [
    'the server closes with 4000',
    'the backoff passes',
    'the balancer names a node',
    'the node accepts',
    '15 s pass without an initialize',
  ]),
  story('a link that holds authorizes nobody', [
    ...RESUMED,
    'the app logs out',
    'logout gets OK',
    'the link holds for 30 s',
  ]),
];
