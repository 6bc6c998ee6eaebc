// What the vendor's panel and the calendar can do to the user.
import { panelEvent } from '../rig/packets.js';
import { castDoubt, doubt, hearNews } from './call-rules.js';
import { GRACE, LICENSE_TIME, deny, runOutOfTime, unpause } from './entitlement-rules.js';
import { pass } from './link-rules.js';
import { MINUTE, isReady } from './world.js';

/** "Sent only while subscribed." A subscription that is being renewed may already have run. */
function hearsPanel({ link, subscribed, replaying }) {
  return link === 'open' && subscribed && !replaying?.includes('initialize');
}

/** `news` says what an event means for the user. It counts while there is one, and not after a logout. */
function panel(type, news, cue, effect, applies = (world) => world.user || world.proof) {
  return {
    when: hearsPanel,
    act: ({ puppet }) => puppet.link.send(panelEvent(type)),
    expect(world) {
      if (news) hearNews(world, news);
      if (cue && !world.isLoggedOut) world.cues.push(cue(world));
      if (!world.isLoggedOut && applies(world)) effect?.(world);
      world.cues.push({ type: 'server.panel' });
      world.events.push(`panel ${type}`);
    },
  };
}

const denied = (type, reason) => () => ({ type: 'server.denied', denial: { type, reason, at: 0 } });

/** The server "clears the authorization", also one that is just being made again. */
function clearAuthorization(world) {
  deny(world, 'revoked');
  Object.assign(world, { user: null, proof: null });
}

const isLicensed = (world) => isReady(world) && world.entitlement === 'valid' && world.until !== null;

export const userMoves = {
  'the panel pauses the license': panel(205, 'paused', denied('paused'), (world) => deny(world, 'paused')),
  'the panel unpauses the license': panel(
    206,
    'unpaused',
    ({ until, now }) => ({ type: 'server.unpaused', at: until !== null && until <= now ? 1e12 : 0 }),
    (world) => doubt(world, unpause(world)),
  ),
  'the panel deletes the license': panel(204, 'revoked', denied('revoked'), (world) =>
    deny(world, 'revoked'),
  ),
  'the panel blacklists the license': panel(
    201,
    'cleared',
    () => ({ type: 'server.deauthorized', denial: { type: 'revoked' } }),
    clearAuthorization,
    ({ user, replaying }) => user || replaying,
  ),
  'the panel says that time ran out': panel(
    2,
    'timeRanOut',
    denied('timeRanOut', 'SubscriptionExpired'),
    runOutOfTime,
  ),
  'the panel sends an unknown license event': panel(250, 'unclear', null, castDoubt, () => true),
  'the panel announces a new version': panel(102),
  'the panel sends an event without a type': {
    when: hearsPanel,
    act: ({ puppet }) => puppet.link.send(panelEvent(null)),
    expect(world) {
      world.cues.push({ type: 'fault', error: { code: 'unsupported', retryable: false } });
      world.events.push('error unsupported');
    },
  },

  'all but the last minute of the time passes': {
    when: (world) => isLicensed(world) && world.until - world.now > MINUTE,
    expect: (world) => pass(world, world.until - MINUTE - world.now),
  },
  'the link holds for as long as the grace': {
    when: (world) => isReady(world) && world.initialized,
    expect: (world) => pass(world, GRACE),
  },
  'the link holds for 15 s': { when: (world) => world.isScripted, expect: (world) => pass(world, 15_000) },
  'as long as a whole license passes': {
    when: (world) => world.isScripted,
    expect: (world) => pass(world, LICENSE_TIME),
  },
  'the expiry draws near': {
    when: (world) => isLicensed(world) && world.askAt > world.now,
    expect: (world) => pass(world, world.askAt - world.now),
  },
  'the expiry passes': {
    when: (world) => isLicensed(world) && world.askAt === null,
    expect: (world) => pass(world, world.until - world.now),
  },
  'the expiry passes, and then as long as the grace': {
    when: (world) => isLicensed(world) && world.askAt === null,
    expect: (world) => pass(world, world.until + GRACE - world.now),
  },
  'the grace runs out': {
    // Elsewhere a shorter timer would end the state first.
    when: ({ graceUntil, link, initialized }) =>
      graceUntil && link !== 'waiting' && (link !== 'open' || initialized),
    expect: (world) => pass(world, world.graceUntil - world.now),
  },
};
