// What the server's word means for the user. The server leaves most of it to the client to enforce.
import { noEntitlement } from './world.js';

export const GRACE = 120_000;
export const LICENSE_TIME = 1_000_000;
const ASK_AHEAD = 10_000;

function become(world, entitlement) {
  Object.assign(world, { entitlement, graceUntil: null });
}

export function forgetEntitlement(world) {
  Object.assign(world, noEntitlement);
}

function takeTerms(world, { needsLicense, hasTime }) {
  const until = world.now + (hasTime ? LICENSE_TIME : 0);
  const askAt = hasTime ? until - ASK_AHEAD : null;
  Object.assign(world, { needsLicense, until, askAt, levels: [`level-${++world.grants}`] });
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

export function runOutOfTime(world) {
  const { entitlement, needsLicense, now } = world;
  if (entitlement === 'revoked' || entitlement === 'expired') return;
  if (needsLicense) Object.assign(world, { until: now, askAt: null });
  // A server that tells of pauses in its replies has just said that this one is over.
  if (entitlement === 'paused' && !world.isAskable) return;
  if (!needsLicense) dropLevels(world);
  become(world, needsLicense ? 'expired' : 'valid');
}

/** Says how many reasons there now are to ask the server: the unpause itself, and a moment missed meanwhile. */
export function unpause(world) {
  const { entitlement, needsLicense, until, askAt, now } = world;
  if (entitlement !== 'paused') return 0;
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
    if (world.entitlement !== 'valid') break;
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
