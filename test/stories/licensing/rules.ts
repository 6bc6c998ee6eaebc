// When a licensed user may be in, and when they must be. The rules read the ledger, which spans every run of the
// application, and never the client's charts. Each allowance is a limit that docs/licensing.md states.
import { userIn } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import {
  lostAt,
  nameOf,
  newest,
  ROUNDING,
  shownUntil,
  standingDenial,
  vouches,
} from '../session/entitlement-rules.js';

/** With this setting, the option is left out. */
export const DEFAULT_GRACE = 120_000;

const RESETS = ['LicenseReinitialized', 'LicenseClientIDReset'];
const ENDINGS = [...RESETS, 'Disconnect', 'AppPaused'];

const isGranted = ({ says }) => says === 'granted';

/** Only the flat dialect's events have known meanings. */
function eventsOf({ ledger, setting }, user, names) {
  if (setting.dialect !== 'flat') return [];
  return ledger.arrivals.filter((word) => word.user === user && names.includes(word.event));
}

/** How long a user stays in after the last moment at which the server vouched. */
function allowanceOf({ setting: { offlineFor, grace } }) {
  return grace === DEFAULT_GRACE ? offlineFor || grace : Math.max(offlineFor, grace);
}

/** Why this user may not be in now, as a rule and a detail. `isPaid` is false for an account without levels. */
export function objectionTo(world, user, isPaid) {
  const { ledger, clock, setting } = world;
  const now = clock.now();
  const truth = ledger.truthOf(user);
  const words = ledger.heardOf(user).filter((word) => word.user === user);
  const grants = words.filter(isGranted);
  const last = newest(words.filter((word) => vouches(world, word)));
  if (grants.length === 0) return ['Nobody is entitled without an OK', user];

  const denial =
    standingDenial(world, words, isPaid) ??
    eventsOf(world, user, ENDINGS).find(({ number }) => number > newest(grants).number);
  if (denial)
    return ['A verdict ends the license at once, and lastingly', `${user}, after ${nameOf(denial)}`];

  if (grants.every(({ link }) => now > lostAt(world, link) + allowanceOf(world))) {
    return ['Only an authorization, or the link that it came on, renews the allowance', user];
  }
  if (isPaid && truth.expired && now > shownUntil(world, last)) {
    return ['Nobody is entitled past the time that the server showed', `${user}, time_left ${last.timeLeft}`];
  }
  const isUnfit = truth.revoked || (isPaid && (truth.paused || truth.expired));
  const doubt = words.find(
    ({ says, number }) => ['doubt', 'unauthorized'].includes(says) && number > last.number,
  );
  if (isUnfit && doubt && now > doubt.arrivedAt + setting.grace + allowanceOf(world)) {
    return ['A doubt counts as a broken link after the grace', `${user}, after ${nameOf(doubt)}`];
  }
  return undefined;
}

/** After a reset, the key goes out again only for a call that asks for it. */
export function checkResets(world, calls) {
  for (const user of ['A', 'B']) {
    const reset = eventsOf(world, user, RESETS).at(-1);
    if (!reset || world.setting.users !== 'licenses') continue;
    const isAsked = calls.some(
      (call) =>
        (call.name === 'refresh' || (call.name === 'activate' && call.user === user)) &&
        (call.lastWord ?? Infinity) > reset.number,
    );
    const isPresented = world.sent.slice(reset.firstFrame).some(({ text }) => userIn(text) === user);
    if (isPresented && !isAsked) throw new Violation('After a reset the key is not presented unasked', user);
  }
}

/** What has reached the client since an activation was asked for, about that user or about the application. */
function since({ ledger }, { user, firstWord }) {
  return ledger.arrivals.filter((word) => word.number >= firstWord && (word.user ?? user) === user);
}

/** Whether the server's last authorization still covers this user, with nothing heard against them since. */
export function isCovered(world, activation) {
  const { clock, ledger, setting } = world;
  const now = clock.now();
  const words = since(world, activation);
  const grant = newest(words.filter(isGranted));
  if (!grant || world.isDismissed || now >= grant.at + setting.offlineFor) return false;
  const isClear = words.every(
    (word) =>
      [undefined, 'granted', 'confirmed'].includes(word.says) &&
      !ENDINGS.includes(word.event) &&
      word.status !== 601 &&
      // The client may take a timestamp as it reads on its own clock.
      (!word.says || word.truth.until + Math.min(0, setting.clockSkew) > now + ROUNDING),
  );
  return isClear && !ledger.truthOf(activation.user).expired;
}

/** Whether licensing owes this user a return with no help from the application. */
export function recoversUnaided(world, activation) {
  const { revoked, paused, until } = world.ledger.truthOf(activation.user);
  if (revoked || paused || until < world.clock.now() + ROUNDING || world.wasDisconnected) return false;
  return since(world, activation).every(
    ({ says, event }) =>
      says !== 'revoked' &&
      says !== 'unauthorized' &&
      !(world.setting.dialect === 'flat' && RESETS.includes(event)),
  );
}
