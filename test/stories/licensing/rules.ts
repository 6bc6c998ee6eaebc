// When a licensed user may be in, and when they must be. The rules read the ledger and the history, which span
// every instance of the application, and never the client's charts or its record.
import { userIn } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import {
  nameOf,
  newest,
  ROUNDING,
  shownUntil,
  standingDenial,
  vouches,
} from '../session/entitlement-rules.js';
import { DENIALS, ENDINGS, isConfigured, RESETS } from './history.js';
import { allowanceOf, HEARTBEAT, TIMEOUT } from './limits.js';

const isGranted = ({ says }) => says === 'granted';

/** Only the flat dialect's events have known meanings. */
function eventsOf({ world: { ledger, setting }, history }, instance, user, names) {
  if (setting.dialect !== 'flat') return [];
  return ledger.arrivals.filter(
    (word) => word.user === user && names.includes(word.event) && history.binds(word, instance),
  );
}

function lostAt({ setting, wasBlocked }, { lostAt = Infinity, silentSince = Infinity }) {
  const isWatched = setting.heartbeat && !setting.paced && !wasBlocked;
  return isWatched ? Math.min(lostAt, silentSince + HEARTBEAT + TIMEOUT) : lostAt;
}

/**
 * The envelope's zero holds until the question that follows it has failed. On a clock that was put forward, the known
 * expiry looks long past, so that the zero cannot be told from a license that has become endless.
 */
function paidUntil(world, word, oks) {
  if (word.timeLeft !== 0 || world.setting.dialect !== 'envelope') return shownUntil(world, word);
  const wasPutForward = oks.some(({ clockError }) => clockError < word.clockError);
  return wasPutForward ? Infinity : shownUntil(world, word) + TIMEOUT;
}

/** Why this instance may not let this user in now, as a rule and a detail. `isPaid` is false without their level. */
export function objectionTo(device, instance, user, isPaid) {
  const { world, history } = device;
  const { ledger, clock, setting } = world;
  // Instances whose clocks differ a little read each other's times as they stand.
  const now = clock.now() - device.clockSpread;
  const truth = ledger.truthOf(user);
  const words = ledger.heard.filter((word) => word.user === user);
  const grants = words.filter(isGranted);
  if (grants.length === 0) return ['Nobody is entitled without an OK', user];

  // Any instance may hear a denial taken back.
  const counted = words.filter((word) => !DENIALS.includes(word.says) || history.binds(word, instance));
  const denial =
    standingDenial(world, counted, isPaid) ??
    eventsOf(device, instance, user, ENDINGS).find(({ number }) => number > newest(grants).number);
  if (denial) {
    const rule =
      denial.link.owner === instance
        ? 'A verdict ends the license at once, and lastingly'
        : 'Nobody is in after a denial that could have been saved';
    return [rule, `${user}, after ${nameOf(denial)}`];
  }

  if (grants.every(({ link }) => now > lostAt(world, link) + allowanceOf(setting))) {
    return ['Only an authorization, or the link that it came on, renews the allowance', user];
  }
  // What an OK shows may not have reached the store, or the other instances.
  const oks = words.filter((word) => vouches(world, word));
  const last = newest(oks);
  const shown = device.isPlain ? [last] : oks;
  if (isPaid && truth.expired && shown.every((word) => now > paidUntil(world, word, oks))) {
    return ['Nobody is entitled past the time that the server showed', `${user}, time_left ${last.timeLeft}`];
  }
  const isUnfit = truth.revoked || (isPaid && (truth.paused || truth.expired));
  const doubt = words.find(
    ({ says, number }) => ['doubt', 'unauthorized'].includes(says) && number > last.number,
  );
  if (device.isPlain && isUnfit && doubt && now > doubt.arrivedAt + setting.grace + allowanceOf(setting)) {
    return ['A doubt counts as a broken link after the grace', `${user}, after ${nameOf(doubt)}`];
  }
  return undefined;
}

/** After a reset, the key goes out again only for a call that asks for it. */
export function checkResets(device, instance) {
  const { world, history, calls } = device;
  if (world.setting.users !== 'licenses') return;
  for (const user of ['A', 'B']) {
    const reset = eventsOf(device, instance, user, RESETS).at(-1);
    if (!reset) continue;
    const isAsked = calls.all.some(
      (call) =>
        (call.name === 'refresh' || (call.name === 'activate' && call.user === user)) &&
        (call.lastWord ?? Infinity) > reset.number,
    );
    // With the record gone, or a store that cannot be read, the option asks for the key as on a first start.
    const isUnread = history.acts.some(({ maker }) => maker.troubles.load);
    const isConfiguredAnew =
      device.license && (history.wasErased || isUnread || history.acts.some(({ call }) => call));
    // An instance that could not know of the reset has bound the license to this device again.
    const isTakenBack = world.ledger.heard.some(
      (word) =>
        isGranted(word) && word.user === user && word.number > reset.number && word.link.owner !== instance,
    );
    if (isAsked || isConfiguredAnew || isTakenBack) continue;
    const isPresented = world.sent
      .slice(instance.knowledge.get(history.denials.get(reset)))
      .some(({ text, link }) => link.owner === instance && userIn(text) === user);
    if (isPresented)
      throw new Violation('After a reset the key is not presented unasked', `${user}, by ${instance}`);
  }
}

/** What has reached the device about an activation's user or the application, and may count as later than it. */
function since({ world, history }, act) {
  const { user, firstWord, maker, made } = act;
  const mayBeLater = (word) => {
    if (word.number >= firstWord || isConfigured(act)) return true;
    const denial = history.denials.get(word);
    if (word.link.owner === maker) return false;
    return denial ? !((denial.saved ?? denial.maker.died) < made) : false;
  };
  return world.ledger.arrivals.filter((word) => (word.user ?? user) === user && mayBeLater(word));
}

/** Whether an authorization that this instance knows of still covers the user, with nothing heard against them since. */
export function isCovered(device, instance, act) {
  const { world } = device;
  const { clock, ledger, setting } = world;
  const now = clock.now();
  const words = since(device, act);
  const isKnown = ({ link: { owner } }) =>
    owner === instance || (!device.wasTroubled && owner.died < instance.born);
  const grant = newest(words.filter((word) => isGranted(word) && isKnown(word)));
  if (!grant || world.isDismissed || now >= grant.at + setting.offlineFor) return false;
  const isClear = words.every(
    (word) =>
      [undefined, 'granted', 'confirmed'].includes(word.says) &&
      !ENDINGS.includes(word.event) &&
      word.status !== 601 &&
      // The client may take a timestamp as it reads on its own clock.
      (!word.says || word.truth.until + Math.min(0, setting.clockSkew) > now + ROUNDING),
  );
  return isClear && !ledger.truthOf(act.user).expired;
}

/** Whether licensing owes this user a return with no help from the application. */
export function recoversUnaided(device, act) {
  const { world } = device;
  const { revoked, paused, until } = world.ledger.truthOf(act.user);
  if (revoked || paused || until < world.clock.now() + ROUNDING || world.wasDisconnected) return false;
  return since(device, act).every(
    ({ says, event }) =>
      says !== 'revoked' &&
      says !== 'unauthorized' &&
      !(world.setting.dialect === 'flat' && RESETS.includes(event)),
  );
}
