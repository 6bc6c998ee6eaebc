// What the server's word means for the user. The server leaves most of it to the client to enforce.
import { MINUTE, noEntitlement } from './world.js';

export const GRACE = 120_000;
export const LICENSE_TIME = 1_000_000;
const ASK_AHEAD = 10_000;
const ASK_AFTER_LATE_REPLY = 3_000;

function become(world, entitlement) {
  Object.assign(world, { entitlement, graceUntil: null });
}

export function forgetEntitlement(world) {
  Object.assign(world, noEntitlement);
}

/** A remainder counts from `askedAt`, the earliest moment at which the server may have spoken. */
export function timed(world, terms, askedAt) {
  const until = askedAt + LICENSE_TIME;
  const isLate = terms.hasTime && until <= world.now;
  return { ...terms, until, isLate, hasTime: terms.hasTime && !isLate };
}

function takeTerms(world, { needsLicense, hasTime, until, isLate }) {
  Object.assign(world, { needsLicense, levels: [`level-${++world.grants}`] });
  if (hasTime) Object.assign(world, { until, askAt: until - world.now > MINUTE ? until - ASK_AHEAD : null });
  else if (needsLicense) Object.assign(world, { until: world.now, askAt: null });
  else dropLevels(world);
  if (isLate) world.askAt = world.now + ASK_AFTER_LATE_REPLY;
}

/** An OK to an authorization, which outweighs all that came before. */
export function grant(world, terms) {
  takeTerms(world, terms);
  become(world, terms.hasTime || !terms.needsLicense ? 'valid' : 'expired');
}

/** An OK about the current user. It is assumed not to reveal a pause or a deletion, so it cannot undo one. */
export function confirm(world, terms) {
  const isDenied = ['paused', 'revoked'].includes(world.entitlement);
  if (!isDenied || (world.isAskable && terms.hasTime)) grant(world, terms);
  else if (world.entitlement === 'paused') takeTerms(world, terms);
}

/** An OK that may be older than the latest news. No two replies here have a level in common. */
export function narrow(world, terms) {
  if (world.entitlement !== 'valid') return;
  if (terms.hasTime || !terms.needsLicense) world.levels = [];
  else grant(world, terms);
}

/** An OK to an authorization, and a denial that overtook it. */
export function overrule(world, terms, denial) {
  takeTerms(world, terms);
  become(world, denial === 'paused' ? denial : 'revoked');
  world.isAskable = denial === 'cleared';
}

/** `denial` is paused, expired or revoked. Nothing softens a revocation. */
export function deny(world, denial, isInReply = false) {
  if (world.entitlement === 'revoked' && denial !== 'revoked') return;
  world.isAskable = denial === 'paused' && (isInReply || (world.entitlement === denial && world.isAskable));
  become(world, denial);
}

/** An account that needs no license goes on, but without the levels that came with the time. */
function dropLevels(world) {
  Object.assign(world, { levels: [], until: null, askAt: null });
}

export function runOutOfTime(world, isInReply = false) {
  const { entitlement, needsLicense, now } = world;
  if (entitlement === 'revoked' || entitlement === 'expired') return;
  if (needsLicense) Object.assign(world, { until: now, askAt: null });
  else dropLevels(world);
  // A server that tells of pauses in its replies has just said that this one is over.
  if (entitlement === 'paused' && !world.isAskable) return;
  if (needsLicense || isInReply) become(world, needsLicense ? 'expired' : 'valid');
}

/** Says how many reasons there now are to ask the server: the unpause itself, and a moment missed meanwhile. */
export function unpause(world) {
  const { entitlement, needsLicense, until, askAt, now } = world;
  if (entitlement !== 'paused') return 0;
  if (needsLicense && until === null) {
    forgetEntitlement(world);
    return 1;
  }
  const isOverdue = until !== null && until <= now;
  world.isAskable = false;
  if (isOverdue && !needsLicense) dropLevels(world);
  become(world, isOverdue && needsLicense ? 'expired' : 'valid');
  return world.entitlement === 'valid' && askAt !== null && askAt <= now ? 2 : 1;
}

/** The grace counts from the first break, however many redials fail. */
export function startGrace(world) {
  if (world.entitlement === 'valid') world.graceUntil ??= world.now + GRACE;
}

/** Lets time pass, and says how many reasons to ask the server came up. */
export function age(world, duration) {
  const from = world.now;
  const to = (world.now += duration);
  const alarms = Object.entries({ ask: world.askAt, expiry: world.until, grace: world.graceUntil })
    .filter(([, at]) => at > from && at <= to)
    .sort(([, a], [, b]) => a - b);
  let reasons = 0;
  for (const [alarm] of alarms) {
    if (world.entitlement !== 'valid' && !(world.entitlement === 'expired' && alarm === 'ask')) break;
    world.cues.push({ type: `alarm.${alarm}` });
    if (alarm === 'grace') become(world, 'none');
    else reasons++;
    if (alarm === 'ask') world.askAt = null;
    if (alarm !== 'expiry') continue;
    if (world.needsLicense) become(world, 'expired');
    else dropLevels(world);
  }
  return reasons;
}
