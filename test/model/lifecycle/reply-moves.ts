// What the server can answer, and what follows from each answer.
import { APP_REPLY, LICENSE_REPLY } from '../rig/packets.js';
import { castDoubt, changesSession, doubt, offerCall, send, settleCall, signOut } from './call-rules.js';
import * as entitlement from './entitlement-rules.js';
import { becomeReady, hangUp, loseLink } from './link-rules.js';

const TIME_LEFT = entitlement.LICENSE_TIME / 1000;
const OK = { fields: { status: 1 } };
const ACCOUNT_REPLY = { status: 1, login: 'model-user', license_required: false };

const licenseOks = {
  OK: { fields: { ...LICENSE_REPLY, time_left: TIME_LEFT }, terms: { needsLicense: true, hasTime: true } },
  // Assumed: a flat 0 expires now.
  'OK with no time left': {
    fields: { ...LICENSE_REPLY, time_left: 0 },
    terms: { needsLicense: true, hasTime: false },
  },
};
const accountOk = {
  fields: { ...ACCOUNT_REPLY, time_left: TIME_LEFT },
  terms: { needsLicense: false, hasTime: true },
};
const refusal = (status, rest = {}) => ({ fields: { status }, error: 'status', ...rest });
const serverError = refusal(6, { isOutage: true });

/** Every field of a success but the status, which must never pass for one. */
const nearMisses = (fields) => ({
  'no status': { fields: { ...fields, status: 0 }, error: 'protocol_error' },
  'an unknown status': { fields: { ...fields, status: 9999 }, error: 'unsupported' },
});

const REPLIES = {
  initialize: {
    OK: { fields: APP_REPLY },
    InvalidAPIKey: refusal(2),
    InternalServerError: serverError,
    ...nearMisses(APP_REPLY),
  },
  authorizeByLicense: {
    ...licenseOks,
    LicenseExpired: refusal(103, { denial: 'expired' }),
    LicensePaused: refusal(104, { denial: 'paused' }),
    LicenseBlacklisted: refusal(105),
    InternalServerError: serverError,
    ...nearMisses(LICENSE_REPLY),
    AlreadyAuthorized: refusal(7, { isOutage: true, isOccupied: true }),
  },
  authorizeByCredentials: { OK: accountOk },
  logout: { OK },
  subscribe: { OK },
  getVariable: { OK: { fields: { status: 1, content: 'hi' } }, VariableNotFound: refusal(400) },
  getOnlineUsersCount: { OK: { fields: { status: 1, online_users_count: 1 } } },
  getCurrentLicense: {
    ...licenseOks,
    NotAuthorized: refusal(3, { denial: 'revoked' }),
    LicenseExpired: refusal(103, { denial: 'timeRanOut' }),
    LicensePaused: refusal(104, { denial: 'paused' }),
    InternalServerError: serverError,
  },
  getCurrentAccount: { OK: accountOk, AppUserHasNoValidLicenses: refusal(203, { denial: 'timeRanOut' }) },
};

function grantCue({ needsLicense, hasTime }) {
  return { levels: [], expiresAt: hasTime ? entitlement.LICENSE_TIME : 0, needsLicense, hasTime, at: 0 };
}

function authorize(world, name, user, given) {
  const { overtakenBy, replaying } = world;
  const terms = overtakenBy === 'timeRanOut' ? { ...given, hasTime: false } : given;
  const denial = overtakenBy !== 'timeRanOut' && overtakenBy;
  // A logout that was asked for meanwhile still stands.
  const isWithheld = replaying ? world.isLoggedOut : false;
  world.cues.push({
    type: 'server.authorized',
    principal: user,
    proof: 'kept',
    grant: grantCue(terms),
    isWithheld,
    ...(denial &&
      !isWithheld && {
        denial: { type: denial === 'paused' ? denial : 'revoked', askable: denial === 'cleared' },
      }),
  });
  Object.assign(world, {
    user,
    isQuestionVoid: world.question !== null,
    isOvertaken: false,
    overtakenBy: null,
  });
  if (isWithheld) return void world.grants++;
  if (!replaying) Object.assign(world, { proof: name, isLoggedOut: false });
  if (denial) entitlement.overrule(world, terms, denial);
  else entitlement.grant(world, terms);
}

function succeed(world, name, reply) {
  const terms =
    reply.terms &&
    entitlement.timed(world, reply.terms, world.question === name ? world.askedAt : world.changedAt);
  const { cues, isOvertaken } = world;
  if (changesSession(name)) world.isUserUnknown = false;
  if (name === 'initialize') {
    cues.push({ type: 'server.initialized', identity: 'kept' });
    Object.assign(world, { initialized: true, hasIdentity: true });
  } else if (name.startsWith('authorize')) {
    const user = name === 'authorizeByLicense' ? 'license' : 'account';
    authorize(world, name, user, terms);
    // The reply may be older than what overtook it, or than a broken link.
    if (isOvertaken && !world.isLoggedOut) castDoubt(world);
  } else if (name === 'logout') {
    signOut(world);
  } else if (name === 'subscribe') {
    cues.push({ type: 'server.subscribed', subscribed: true });
    world.subscribed = true;
  } else if (!terms || world.isQuestionVoid || world.isLoggedOut) {
    return;
  } else if (world.isQuestionOutdated) {
    cues.push(
      { type: 'server.confirmed', grant: grantCue(terms), isOutdated: true },
      { type: 'question.due' },
    );
    if (world.user) entitlement.narrow(world, terms);
    doubt(world);
  } else {
    cues.push({ type: 'server.confirmed', grant: grantCue(terms) });
    if (world.user) entitlement.confirm(world, terms);
  }
}

function deauthorize(world, denial) {
  world.cues.push({ type: 'server.deauthorized', denial: { type: denial, askable: denial === 'paused' } });
  if (!world.user && !world.replaying) return;
  entitlement.deny(world, denial, true);
  Object.assign(world, { user: null, proof: null });
}

function hearDenial(world, denial) {
  if (denial === 'revoked') return deauthorize(world, denial);
  world.cues.push({ type: 'server.denied', denial: { type: denial, askable: true, at: 0 } });
  if (!world.user) return;
  if (denial === 'paused') entitlement.deny(world, denial, true);
  else entitlement.runOutOfTime(world, true);
}

function answerQuestion(world, { denial, isOutage }) {
  const { isQuestionStale, isQuestionVoid } = world;
  Object.assign(world, {
    question: null,
    isQuestionStale: false,
    isQuestionVoid: false,
    isQuestionOutdated: false,
  });
  if (denial && !isQuestionVoid && !world.isLoggedOut) hearDenial(world, denial);
  if (isQuestionStale) doubt(world);
  if (!isOutage || !world.user) return;
  // No clear answer is a doubt of its own.
  world.cues.push({ type: 'question.failed', error: { code: 'status', retryable: true } });
  world.events.push('error status');
  entitlement.startGrace(world);
  if (!isQuestionStale) world.askAgainAt = world.now + 15_000;
}

/** A new session is told again what the old one knew: initialize, then the user and the subscription together. */
function goOnRebuilding(world, name, { error, denial = 'revoked', isOutage }) {
  // Only a refusal with a name of its own says anything about the application or the user.
  const isPassing = isOutage || error !== 'status';
  if (error && (isPassing || name === 'initialize')) {
    world.cues.push({
      type: isPassing ? 'link.lost' : 'link.failed',
      error: { code: error, retryable: true },
    });
    return isPassing ? loseLink(world, error, true) : hangUp(world, error);
  }
  if (error && !world.isLoggedOut) deauthorize(world, denial);
  const next = name === 'initialize' ? [world.proof, world.subscribed && 'subscribe'].filter(Boolean) : [];
  for (const request of next) send(world, request);
  world.replaying = [...world.replaying.filter((other) => other !== name), ...next];
  if (world.replaying.length > 0) return;
  world.cues.push({ type: 'replay.done' });
  world.events.push('reconnected afresh');
  becomeReady(world);
}

/** The server holds a user of whom the client did not know. The authorization waits for a logout. */
function logOutFirst(world) {
  Object.assign(world, { stage: 'held', hasLoggedOutFirst: true, isUserUnknown: true, abandoned: 'logout' });
  send(world, 'logout');
}

function authorizeAfterLogout(world) {
  Object.assign(world, { abandoned: null, isUserUnknown: false });
  signOut(world);
  offerCall(world);
}

function replyMove(name, reply) {
  return {
    when: ({ link, call, stage, abandoned, replaying, question, isScripted }) =>
      link === 'open' &&
      (isScripted || !reply.isOccupied) &&
      [stage === 'sent' && call, abandoned, question, ...(replaying ?? [])].includes(name),
    act: ({ puppet }, before) =>
      puppet.reply(name, { ...reply.fields, ...(reply.terms && { levels: [`level-${before.grants + 1}`] }) }),
    expect(world) {
      if (reply.isOccupied && world.call === name && world.stage === 'sent' && !world.hasLoggedOutFirst)
        return logOutFirst(world);
      if (name === 'logout' && world.hasLoggedOutFirst) return authorizeAfterLogout(world);
      if (reply.isOccupied) world.isUserUnknown = true;
      if (!reply.error) succeed(world, name, reply);
      else if (reply.error !== 'status' && changesSession(name)) world.isUserUnknown = true;
      if (world.replaying?.includes(name)) return goOnRebuilding(world, name, reply);
      // The server ran it all the same, so it counts, though nobody is waiting.
      if (world.abandoned === name) return void (world.abandoned = null);
      if (world.question === name) answerQuestion(world, reply);
      else settleCall(world, reply.error ?? 'ok');
      if (!world.resuming) return;
      // "An open socket proves nothing", but a reply does.
      world.cues.push({ type: 'server.answered' });
      world.events.push('reconnected resumed');
      becomeReady(world);
    },
  };
}

export const replyMoves = Object.fromEntries(
  Object.entries(REPLIES).flatMap(([name, replies]) =>
    Object.entries(replies).map(([label, reply]) => [`${name} gets ${label}`, replyMove(name, reply)]),
  ),
);
