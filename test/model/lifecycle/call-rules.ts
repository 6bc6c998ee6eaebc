// When a request may go out, and what becomes of it.
import { forgetEntitlement, startGrace } from './entitlement-rules.js';
import { isDown, isReady } from './world.js';

const isSignedOut = ({ initialized, user }) => initialized && !user;

/** The protocol's "Needs". Whatever is not listed needs only a successful initialize. */
const NEEDS = {
  initialize: ({ initialized }) => !initialized,
  authorizeByLicense: isSignedOut,
  authorizeByCredentials: isSignedOut,
  logout: ({ user, initialized, isUserUnknown }) => user || (initialized && isUserUnknown),
};

export const changesSession = (name) => name in NEEDS;
export const isSafeToRepeat = (name) => ['initialize', 'getVariable', 'subscribe'].includes(name);

export function settleCall(world, outcome) {
  if (world.call) world.settled.push(`${world.call}: ${outcome}`);
  Object.assign(world, { call: null, stage: null, hasLoggedOutFirst: false });
}

export function signOut(world) {
  world.cues.push({ type: 'server.loggedOut' });
  forgetEntitlement(world);
  world.user = null;
}

/** Sends the application's call, refuses it, or leaves it to wait for the link. */
export function offerCall(world, hasWaited = true) {
  const { call, stage } = world;
  if (stage !== 'held') return;
  if (isDown(world)) return refuse(world);
  if (!isReady(world)) {
    const isRecovering = world.redials > 0 || world.resuming;
    if (!isRecovering && call !== 'initialize') return refuse(world);
  } else if (NEEDS[call] ? NEEDS[call](world) : world.initialized) {
    world.stage = 'sent';
    send(world, call);
  } else if (call === 'logout' && (hasWaited || world.entitlement !== 'none')) {
    // Nobody is authorized, which is all that it wanted.
    settleCall(world, 'ok');
  } else return refuse(world);
}

function refuse(world) {
  settleCall(world, 'invalid_state');
  return 'refused';
}

export function send(world, name) {
  world.wire.push(name);
  if (changesSession(name))
    Object.assign(world, { isOvertaken: false, overtakenBy: null, changedAt: world.now });
}

/** News of the user makes every reply that is on its way an older word. */
export function hearNews(world, denial = null) {
  world.isQuestionOutdated = world.question !== null;
  const isAuthorizing = [
    world.stage !== 'held' && world.call,
    world.abandoned,
    ...(world.replaying ?? []),
  ].some((name) => String(name).startsWith('authorize'));
  if (!isAuthorizing) return;
  world.isOvertaken = true;
  const gravity = (it) => [null, 'timeRanOut', 'paused', 'cleared', 'revoked'].indexOf(it);
  if (denial === 'unpaused' && world.overtakenBy === 'paused') world.overtakenBy = null;
  else if (gravity(denial) > gravity(world.overtakenBy)) world.overtakenBy = denial;
}

/** One question at a time. On a resumed link it is also the packet whose reply proves the resumption. */
function ask(world) {
  if (world.question) return void (world.isQuestionStale = true);
  const questions = { license: 'getCurrentLicense', account: 'getCurrentAccount' };
  world.question = questions[world.user] ?? 'getOnlineUsersCount';
  world.wire.push(world.question);
  Object.assign(world, { askedAt: world.now, askAgainAt: null });
}

/** Something may have changed for the user, for so many reasons. */
export function doubt(world, reasons = 1) {
  if (world.link !== 'open' || !(world.user || world.resuming)) return;
  for (let reason = 0; reason < reasons; reason++) ask(world);
}

/** The server's last word may no longer hold, and it has the grace to give another. */
export function castDoubt(world) {
  world.cues.push({ type: 'entitlement.doubted' });
  if (world.user) startGrace(world);
  doubt(world);
}
