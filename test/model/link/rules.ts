// What a link owes its owner and the server, written without the chart.

export const firstWorld = {
  state: 'idle',
  /** Licensing makes a link for a check, so nothing else comes first. */
  isNew: true,
  /** `dialling`, `open` or, while our close frame is unanswered, `closing`. */
  socket: null,
  /** The server holds this connection authorized. */
  isAuthorized: false,
  /** The session has been subscribed, and so subscribes again by itself. */
  wasSubscribed: false,
  /** The session outlives a broken connection, and holds the application's calls: `with its user` or `alone`. */
  kept: null,
  /** While live: the owner holds a verdict from elsewhere, and a question is out. */
  isOverruled: false,
  isQuestioning: false,
  /** `paused` or `expired`. */
  denial: null,
  /** An event has overtaken the question, so the session asks again. */
  isOvertaken: false,
  /** The owner has yet to hear that the application is not using the session. */
  isUsed: false,
  isBlocked: false,
  /** The address has been blocked twice lately, so its clients leave room for each other. */
  isCrowded: false,
  staysOpen: true,
  /** `activate` or `signUp`, until it has succeeded. */
  trial: null,
  /** For a sign-up: `created`, or `taken` if the server said that it exists. */
  account: null,
  /** The application's call is `sent` or `held`. */
  call: null,
};

export const isAttempting = ({ state }) => /^(connecting|creatingAccount|authorizing)/.test(state);
export const isWaiting = ({ state }) => state === 'reconnecting' || state === 'rateLimited';
export const isLive = ({ state }) => state === 'live';
export const authorization = ({ isAccount }) => (isAccount ? 'authorizeByCredentials' : 'authorizeByLicense');

export function endCall(world, outcome) {
  if (world.call) world.settled.push(`getVariable: ${outcome}`);
  world.call = null;
}

/** No socket, and no session that would dial by itself. */
export function hangUp(world) {
  if (world.socket === 'open') world.wire.push('close 1000');
  endCall(world, 'shutdown');
  Object.assign(world, { socket: null, isAuthorized: false, wasSubscribed: false, kept: null });
}

/** Every check authorizes afresh, since only that reveals a pause or a deletion. */
export function authorize(world) {
  world.state = 'authorizing';
  if (world.staysOpen) world.wire.push('subscribe');
  world.wire.push(authorization(world));
}

export function confirm(world) {
  const type = world.trial ? 'activation.succeeded' : 'server.vouched';
  world.events.push(`${type} pro${world.staysOpen ? ', listening' : ''}`);
  Object.assign(world, {
    trial: null,
    account: null,
    denial: null,
    isQuestioning: false,
    wasSubscribed: true,
  });
}

export function release(world) {
  const isOpen = world.socket === 'open';
  hangUp(world);
  Object.assign(world, isOpen ? { state: 'closing', socket: 'closing' } : { state: 'idle' });
}

export function succeed(world) {
  confirm(world);
  Object.assign(world, { state: 'live', isAuthorized: true, isOverruled: false, isUsed: true, kept: null });
  if (!world.staysOpen) release(world);
}

/** An activation's failure goes to its caller. A sign-up that got no answer may have taken effect. */
export function report(world, { reason, kind, name, isAnswer = !!reason }) {
  const mayHaveRun = world.trial === 'signUp' && /creatingAccount|authorizing/.test(world.state);
  const isUnsure = world.account === 'created' || (mayHaveRun && !isAnswer);
  const facts = [name, kind && `in the way: ${kind}`, isUnsure && 'unsure'].filter(Boolean);
  if (world.trial) world.events.push(`activation.failed ${facts.join(', ')}`);
  else if (reason) world.events.push(`server.refused ${reason}`);
  else world.events.push(`link.lost ${kind}${isLive(world) && world.isQuestioning ? ', silent' : ''}`);
  // The owner stops the link of an activation that has failed.
  world.isSpent = !!world.trial;
  world.state = kind === 'rateLimit' ? 'rateLimited' : 'reconnecting';
}

/** The attempt or the connection is over, and the next one begins from nothing. */
export function fail(world, failure) {
  report(world, failure);
  hangUp(world);
}

/** The connection is gone. A session that was initialized is kept for the next attempt. */
export function lose(world, failure) {
  const kept = world.isAuthorized ? 'with its user' : world.state === 'connecting' ? world.kept : 'alone';
  report(world, failure);
  Object.assign(world, { socket: null, isAuthorized: false, kept, call: world.call && 'held' });
}

export function view({ state, isOverruled, isQuestioning, socket }) {
  const regions = `.${isOverruled ? 'overruled' : 'trusted'}.${isQuestioning ? 'questioning' : 'resting'}`;
  return { state: state + (state === 'live' ? regions : ''), sockets: Number(!!socket) };
}
