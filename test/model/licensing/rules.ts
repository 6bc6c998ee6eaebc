// What licensing owes its user, written without the chart.
import { describeRecord, TERMS } from './disk.js';

const RETRIES = { paused: 'soon', revoked: 'nextStart', reset: 'never' };

export const firstWorld = {
  state: 'loading',
  user: null,
  verdict: null,
  /** The time since the server last confirmed the user: `recent`, `stale` or, past the allowance, `spent`. */
  age: 'recent',
  levels: TERMS.levels,
  version: null,
  problem: null,
  /** Why the device's clock locks the user out: `clock` if it was set back, or `expired`. */
  doubt: null,
  /** What the store holds while that is not this user's record. */
  foreign: 'nothing',
  /** `attempting`, `live`, `overruled` (open, but a verdict has come by another way) or `down`. */
  link: null,
  /** The store tells of a rate-limit block. */
  isBlocked: false,
  /** `owed` or, if the application asked, `demanded`, until the key has been presented. */
  check: null,
  staysOpen: true,
  /** The application has the session, `borrowed` or `kept`. */
  use: null,
  /** The tab that connects is `online`, `connecting` or in an `outage`. */
  leader: null,
  /** The kind of activation that is under way. */
  trial: null,
  isTrialSent: false,
  engine: 'unloaded',
  /** The application's `refresh` or `session` call that waits for an answer. */
  call: null,
  staysConnected: true,
  configured: null,
  holdsEngine: false,
};

export const verdictOf = (reason) => (reason ? { reason, retry: RETRIES[reason] } : null);
export const groupOf = ({ state }) => state.split('.')[0];
export const isAsking = ({ state }) => /asking|checking/.test(state);
export const isWaiting = ({ state }) => state.endsWith('waiting');
const isAllowed = ({ verdict, age, doubt }) => !verdict && age !== 'spent' && !doubt;

function tell(world, command) {
  if (!world.link) return;
  world.wire.push(command);
  world.link = command === 'wait' && /live|overruled/.test(world.link) ? 'overruled' : 'down';
}

export function endBorrowing(world) {
  if (world.use === 'borrowed') world.use = null;
}

export function enter(world, state) {
  if (state.startsWith('locked') && groupOf(world) !== 'locked') endBorrowing(world);
  const beginsToFollow = state.startsWith('following') && groupOf(world) !== 'following';
  world.state = state;
  world.check = isAsking(world) ? (world.check ?? 'owed') : null;
  if (isWaiting(world)) tell(world, 'wait');
  if (state === 'offline.resting' || beginsToFollow) tell(world, 'release');
  if (state === 'locked.halted') tell(world, 'hangUp');
  if (beginsToFollow) world.problem = null;
}

export function askAgain(world) {
  enter(world, groupOf(world) === 'following' ? 'offline.asking' : `${groupOf(world)}.asking`);
}

/** A server has no next start, so a key from configuration halts only if it must never be presented. */
export function lock(world, verdict, isListening = false) {
  const retry = RETRIES[verdict];
  const halts = retry === 'never' || (retry === 'nextStart' && world.user !== world.configured);
  Object.assign(world, { verdict });
  endBorrowing(world);
  if (isListening && retry === 'soon' && world.staysConnected) enter(world, 'locked.listening');
  else enter(world, halts ? 'locked.halted' : 'locked.waiting');
}

/** An attempt that got no answer is repeated, unless the key must never be presented unasked. */
export function outage(world, kind) {
  world.problem = kind;
  if (world.link) world.link = 'down';
  if (/^(online|offline)/.test(world.state)) {
    endBorrowing(world);
    enter(world, 'offline.waiting');
  } else if (!isWaiting(world)) {
    enter(world, RETRIES[world.verdict] === 'never' ? 'locked.halted' : 'locked.waiting');
  }
}

export function approve(world) {
  Object.assign(world, { verdict: null, age: 'recent', levels: TERMS.levels, problem: null, link: 'live' });
  enter(world, world.staysOpen ? 'online.standing' : 'offline.resting');
}

export function changeUser(world, user, age = 'recent', verdict = null) {
  const fresh = { levels: TERMS.levels, version: null, problem: null, link: null, check: null };
  Object.assign(world, { ...fresh, user, age, verdict, use: null, foreign: null });
  if (!user) world.state = 'signedOut';
  else if (RETRIES[verdict] === 'never') enter(world, 'locked.halted');
  else if (!isAllowed(world)) enter(world, 'checking');
  else enter(world, age === 'recent' ? 'offline.resting' : 'offline.asking');
}

export function endTrial(world, outcome) {
  if (world.trial) world.settled.push(`${world.trial}: ${outcome}`);
  Object.assign(world, { trial: null, isTrialSent: false });
}

/** Another tab's connection will do while its verdicts and confirmations keep coming, and in an outage. */
function canFollow(world) {
  const { leader, use, verdict } = world;
  if (!leader || use) return false;
  return verdict ? RETRIES[verdict] === 'soon' : leader === 'outage' || isAllowed(world);
}

/** Where the record, the application and the other tabs leave no choice. */
function forcedState(world) {
  const { state, leader, use, staysConnected, check } = world;
  const following = `following.${isAllowed(world) ? (leader === 'online' ? 'online' : 'offline') : 'locked'}`;
  if (groupOf(world) === 'following') return canFollow(world) ? following : 'offline.asking';
  if (state === 'online.standing' && !staysConnected && !use) return 'offline.resting';
  if (state === 'offline.resting' && use) return 'offline.asking';
  const isConnected = /standing|listening/.test(state);
  if (canFollow(world) && (isConnected ? leader === 'online' : isWaiting(world) || check === 'owed'))
    return following;
  if (groupOf(world) === 'offline' && !isAllowed(world)) return 'locked.asking';
  if (groupOf(world) === 'locked' && isAllowed(world)) return 'offline.asking';
  return state;
}

function dial(world) {
  const { check, trial, isTrialSent, staysConnected, use } = world;
  if (!check && !(trial && !isTrialSent)) return;
  if (world.engine !== 'ready') world.engine = world.holdsEngine ? 'loading' : 'ready';
  if (world.engine !== 'ready') return;
  if (check) {
    world.wire.push(`present ${world.user}${world.isBlocked ? ' after the block' : ''}`);
    Object.assign(world, { check: null, link: 'attempting' });
    world.staysOpen = staysConnected || !!use;
  }
  if (trial && !isTrialSent) world.wire.push(`${trial} ${trial === 'activate' ? 'typed' : 'account'}`);
  world.isTrialSent = !!trial;
}

/** What holds after every move. */
export function settle(world) {
  while (forcedState(world) !== world.state) enter(world, forcedState(world));
  if (world.trial === 'redeem' && world.user !== 'account') endTrial(world, 'shutdown');
  dial(world);
  if (!world.call || isAsking(world)) return;
  const isRefused = world.call === 'session' && groupOf(world) !== 'online';
  world.settled.push(`${world.call}: ${isRefused ? 'refused' : 'ok'}`);
  world.call = null;
}

export function view(world) {
  const { state, user, verdict, levels, trial, leader } = world;
  const isActive = /^(following.)?(online|offline)/.test(state);
  const status = isActive ? 'active' : (/locked|signedOut/.exec(state)?.[0] ?? 'checking');
  const isFollowing = groupOf(world) === 'following';
  const open = {
    activation: { activate: 'trying', signUp: 'signingUp', redeem: 'redeeming' }[trial] ?? 'idle',
    engine: world.engine,
    user,
    problem: isFollowing && leader === 'outage' ? 'network' : world.problem,
    version: world.version,
    links: Number(!!world.link) + Number(world.isTrialSent),
  };
  return {
    state,
    ...(state === 'closed' ? { activation: 'closed', engine: 'closed', links: 0 } : open),
    status,
    reason: status === 'locked' ? (verdict ?? world.doubt ?? 'offline') : null,
    isOnline: isFollowing ? leader === 'online' : /online|listening/.test(state),
    levels: isActive ? levels : [],
    flashes: [],
    stored: world.foreign ?? describeRecord(world),
    // Only the tab that connects keeps the record's times up to date.
    ...(isFollowing && world.last === 'a minute passes' && { calls: [] }),
  };
}
