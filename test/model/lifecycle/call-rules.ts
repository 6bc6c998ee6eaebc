// When a request may go out, and what becomes of it.
import { forgetEntitlement } from './entitlement-rules.js';
import { isDown, isReady } from './world.js';

const isSignedOut = ({ initialized, user }) => initialized && !user;

/** The protocol's "Needs". Whatever is not listed needs only a successful initialize. */
const NEEDS = {
  initialize: ({ initialized }) => !initialized,
  authorizeByLicense: isSignedOut,
  authorizeByCredentials: isSignedOut,
  logout: ({ user }) => user,
};

export const changesSession = (name) => name in NEEDS;
export const isSafeToRepeat = (name) => ['initialize', 'getVariable', 'subscribe'].includes(name);

export function settleCall(world, outcome) {
  if (world.call) world.settled.push(`${world.call}: ${outcome}`);
  Object.assign(world, { call: null, stage: null, wasResent: false });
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
  if (isDown(world)) return settleCall(world, 'invalid_state');
  if (!isReady(world)) {
    const isRecovering = world.redials > 0 || world.resuming;
    if (!isRecovering && call !== 'initialize') settleCall(world, 'invalid_state');
  } else if (NEEDS[call] ? NEEDS[call](world) : world.initialized) {
    world.stage = 'sent';
    world.wire.push(call);
  } else if (call === 'logout' && hasWaited) {
    // A new session that was never authorized is all that it wanted.
    signOut(world);
    settleCall(world, 'ok');
  } else settleCall(world, 'invalid_state');
}

/** One question at a time. On a resumed link it is also the packet whose reply proves the resumption. */
function ask(world) {
  if (world.question) return void (world.isQuestionStale = true);
  const questions = { license: 'getCurrentLicense', account: 'getCurrentAccount' };
  world.question = questions[world.user] ?? 'getOnlineUsersCount';
  world.wire.push(world.question);
}

/** Something may have changed for the user, for so many reasons. */
export function doubt(world, reasons = 1) {
  if (world.link !== 'open' || !(world.user || world.resuming)) return;
  for (let reason = 0; reason < reasons; reason++) ask(world);
}
