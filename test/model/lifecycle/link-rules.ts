// Finding a node, losing it and getting back.
import { changesSession, doubt, hearNews, isSafeToRepeat, offerCall, settleCall } from './call-rules.js';
import { age, forgetEntitlement, startGrace } from './entitlement-rules.js';
import { freshLifecycle, isReady } from './world.js';

export const STABLE_STRETCH = 30_000;
const RESUME_TRIES = 3;

export function pass(world, duration) {
  if (isReady(world) && duration >= STABLE_STRETCH) {
    world.redials = 0;
    world.cues.push({ type: 'xstate.after.stableStretch.connected' });
  }
  const { now, question, entitlement, askAt, until, askAgainAt } = world;
  const alarms = { valid: [askAt, until], expired: [askAt] }[entitlement] ?? [];
  const first = Math.min(...[...alarms, askAgainAt].filter((at) => at !== null && at > now));
  const reasons = age(world, duration);
  const isRetryDue = world.askAgainAt !== null && world.askAgainAt <= world.now;
  if (isRetryDue) world.askAgainAt = null;
  doubt(world, reasons + Number(isRetryDue && reasons === 0));
  if (!question && world.question) world.askedAt = first;
}

export function dial(world, resuming = false) {
  Object.assign(world, { link: 'dialing', resuming });
  world.wire.push(resuming ? `dial with ${world.resumeId}` : 'dial');
}

/** "Ask for every new session." */
export function lookUp(world) {
  if (world.hasFixedEndpoint) return dial(world);
  Object.assign(world, { link: 'lookup', resuming: false });
  world.wire.push('lookup');
}

/** "Do not ask when resuming." */
export function redial(world) {
  world.block = null;
  if (!world.resumeId) return lookUp(world);
  world.resumeTries++;
  dial(world, true);
}

export function becomeReady(world) {
  Object.assign(world, { resuming: false, replaying: null, resumeTries: 0 });
  if (!world.user && world.entitlement === 'valid') forgetEntitlement(world);
  if (world.starting) world.settled.push(`${world.starting}: ok`);
  world.starting = null;
  offerCall(world);
}

/** The server's session is gone, and with it the memory of which ids it ran. */
export function forgetSession(world) {
  Object.assign(world, { resumeId: null, initialized: false, user: null, isUserUnknown: false });
  if (world.entitlement === 'revoked') world.proof = null;
  if (world.stage !== 'unanswered') return;
  if (isSafeToRepeat(world.call)) world.stage = 'held';
  else settleCall(world, 'connection_lost');
}

/** Nobody will learn whether a request changed the session, so that session must not be resumed. */
export function distrustSession(world) {
  world.cues.push({ type: 'outcome.unknown' });
  forgetSession(world);
  if (!world.resuming) return;
  leaveSocket(world);
  lookUp(world);
}

function leaveSocket(world) {
  hearNews(world);
  const { abandoned } = world;
  Object.assign(world, { resuming: false, replaying: null, abandoned: null, askAgainAt: null });
  Object.assign(world, {
    question: null,
    isQuestionStale: false,
    isQuestionVoid: false,
    isQuestionOutdated: false,
  });
  if (world.stage === 'sent') world.stage = 'unanswered';
  if (changesSession(abandoned)) distrustSession(world);
}

/** Fails all that is unfinished. */
export function endWork(world, error) {
  settleCall(world, error);
  if (world.starting) world.settled.push(`${world.starting}: ${error}`);
  world.starting = null;
  forgetEntitlement(world);
}

/** `error` is a code, or null for a clean end. Of several `shutdown` calls only the first can fail. */
export function end(world, error, closeCode = null) {
  endWork(world, error ?? 'shutdown');
  for (let call = 0; call < world.stopping; call++) {
    world.settled.push(`shutdown: ${(call === 0 && error) || 'ok'}`);
  }
  world.events.push(`shutdown ${closeCode} ${error ?? 'cleanly'}`);
  Object.assign(world, freshLifecycle, { link: 'closed', stopping: 0, isCloseLate: false });
}

/** The client ends a session whose socket still stands. */
export function hangUp(world, error) {
  world.wire.push('close 1000');
  end(world, error);
}

/** A first connect makes one attempt. */
export function mayRetry(world) {
  return (world.redials > 0 || isReady(world)) && world.redials < world.attempts;
}

export function backOff(world, error) {
  leaveSocket(world);
  Object.assign(world, { link: 'waiting', block: error === 'rate_limited' ? 'on' : null });
  world.events.push(`reconnecting ${++world.redials} ${error}`);
  startGrace(world);
}

/** No close frame came, so the server may still hold the session. `isStanding`: the client gave the link up. */
export function loseLink(world, error, isStanding = false) {
  const { resuming, redials, resumeTries, attempts } = world;
  if (world.link === 'closing') return end(world, error);
  if (resuming && redials > 0 && error !== 'rate_limited') {
    if (resumeTries >= RESUME_TRIES || redials >= attempts) {
      leaveSocket(world);
      return lookUp(world);
    }
  }
  if (!mayRetry(world)) return (isStanding ? hangUp : end)(world, error);
  const isHalfMade = world.link === 'open' && (world.replaying || !world.initialized);
  backOff(world, error);
  if (isHalfMade || !world.resumeId) forgetSession(world);
}

/** Resuming is "not possible once the server has closed the session". */
export function hearClose(world, code, { error, isFinal }) {
  if (world.link === 'closing') return end(world, null);
  if (code >= 4400 && world.resuming && world.redials > 0) {
    leaveSocket(world);
    forgetSession(world);
    return lookUp(world);
  }
  if (isFinal || !mayRetry(world)) return end(world, error, code);
  backOff(world, error);
  forgetSession(world);
}
