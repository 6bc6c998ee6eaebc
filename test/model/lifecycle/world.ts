export const MINUTE = 60_000;

/** What lasts from a connect until the session closes. */
export const freshLifecycle = {
  /** The socket in hand presents a Resume-Id, and no reply has yet proved that it worked. */
  resuming: false,
  /** The latest Resume-Id, while its session may still be there. */
  resumeId: null,
  redials: 0,
  resumeTries: 0,
  /** A rate limit: `'on'` while its block lasts, `'over'` from then until the redial. */
  block: null,

  // The server's side.
  initialized: false,
  /** `'license'` or `'account'`. */
  user: null,
  /** A change of user may have run unseen. */
  isUserUnknown: false,
  /** The application has called logout, and has not been authorized since. */
  isLoggedOut: false,
  /** News came while an authorization was unanswered, and the gravest denial in it. */
  isOvertaken: false,
  overtakenBy: null,

  // What a new session must be told again.
  hasIdentity: false,
  /** The operation that authorized the user. */
  proof: null,
  subscribed: false,

  // Unanswered requests, by name.
  /** Those that rebuild a session, while it is being rebuilt. */
  replaying: null,
  /** The client's own question about the user. */
  question: null,
  /** When it left, and when the latest initialize, authorization or logout did. */
  askedAt: 0,
  changedAt: 0,
  /** When a question that failed is to be repeated. */
  askAgainAt: null,
  /** Something happened after the question left, so its answer will not do. */
  isQuestionStale: false,
  /** News came after the question left, so its OK counts for nothing. */
  isQuestionOutdated: false,
  /** It was about an earlier authorization. */
  isQuestionVoid: false,
  /** A call that the application gave up after it was sent. */
  abandoned: null,
};

export const noEntitlement = {
  entitlement: 'none',
  levels: [],
  needsLicense: true,
  /** When the license time ends, if it does. */
  until: null,
  /** When the client is to ask about a renewal. */
  askAt: null,
  graceUntil: null,
  /** A later OK ends the pause or the revocation, since the server would tell of it when asked. */
  isAskable: false,
};

/** The session as the protocol and the manual describe it. Nothing here is read from a chart. */
export function initialWorld(settings) {
  return {
    ...settings,
    ...freshLifecycle,
    ...noEntitlement,
    now: 0,
    /** idle, lookup, dialing, open, waiting, closing or closed. */
    link: 'idle',
    /** The unsettled `connect` or `resume`. */
    starting: null,
    /** How many `shutdown` calls are unsettled. */
    stopping: 0,
    /** Half of the time for the server's close frame has passed. */
    isCloseLate: false,
    /** The application's one unsettled call, and its stage: held, sent or unanswered. */
    call: null,
    stage: null,
    /** Its authorization met status 7, and the client logged out to make way. */
    hasLoggedOutFirst: false,
    // Counters that make each Resume-Id and each reply's levels different.
    handshakes: 0,
    grants: 0,
  };
}

export const isReady = (world) => world.link === 'open' && !world.resuming && !world.replaying;
export const isDown = (world) => ['idle', 'closing', 'closed'].includes(world.link);

export function keyOf(world) {
  const { now, until, askAt, graceUntil, resumeId } = world;
  const ignored = {
    now: 0,
    askedAt: 0,
    changedAt: 0,
    last: 0,
    levels: 0,
    handshakes: 0,
    grants: 0,
    wire: 0,
    settled: 0,
    events: 0,
    detours: 0,
    cues: 0,
  };
  const distance = (moment) =>
    moment !== null && (moment <= now ? 'past' : moment - now <= MINUTE ? 'near' : 'far');
  const blurred = {
    until: distance(until),
    askAt: distance(askAt),
    graceUntil: !!graceUntil,
    askAgainAt: !!world.askAgainAt,
    resumeId: !!resumeId,
  };
  return Object.values({ ...world, ...ignored, ...blurred });
}

function stateOf({ link, resuming, initialized, user }) {
  if (link === 'dialing' || link === 'open') {
    if (resuming) return 'resuming';
    if (link === 'dialing') return 'connecting';
    return user ? 'authorized' : initialized ? 'initialized' : 'awaitingInit';
  }
  return { lookup: 'balancerLookup', waiting: 'backingOff', closing: 'shuttingDown' }[link] ?? link;
}

export function viewOf(world) {
  const { link, entitlement, levels } = world;
  return {
    state: stateOf(world),
    // The states that are announced on the way to that one.
    detours: world.detours,
    sockets: ['lookup', 'dialing', 'open', 'closing'].includes(link) ? 1 : 0,
    entitlement,
    levels: entitlement === 'none' || entitlement === 'revoked' ? [] : levels,
  };
}
