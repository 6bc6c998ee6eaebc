// When a user may be entitled, and when they must be. The rules read the ledger, never the client's charts.
// Each allowance is a limit that docs/recovery.md states.

// `time_left` has whole seconds.
export const ROUNDING = 2_000;
// An OK holds for this long against a local clock that calls the license expired.
const CLOCK_DIFFERENCE = 60_000;
// The envelope's 0 is asked about again after this long.
const ASK_AGAIN = 1_500;
// The heartbeat's interval and its timeout.
const SILENCE = 30_000;

const isOk = ({ says }) => says === 'granted' || says === 'confirmed';
export const newest = (words) =>
  words.reduce((best, word) => (best && best.number > word.number ? best : word), undefined);
export const nameOf = ({ event, status, packet }) => event ?? `${status} to ${packet.operation}`;

/** An account that needs no license is vouched for even by the answer that it has none. */
export function vouches({ setting }, word) {
  const isMember =
    setting.users === 'accounts that need no license' && word.says === 'expired' && word.packet;
  return isOk(word) || Boolean(isMember);
}

/** The last moment of paid time, by what an OK showed to a client with this clock. */
export function shownUntil({ setting }, { timeLeft, arrivedAt, clockError }) {
  if (timeLeft === undefined) return setting.users === 'licenses' ? Infinity : -Infinity;
  if (timeLeft === 0 && setting.dialect === 'envelope') return arrivedAt + ASK_AGAIN + setting.grace;
  if (timeLeft < 1e9) return arrivedAt + timeLeft * 1000 + ROUNDING;
  const end = timeLeft * 1000 - clockError;
  return (end > arrivedAt ? end : arrivedAt + CLOCK_DIFFERENCE) + ROUNDING;
}

/** A denial that was heard, and that no later word, true when it was said, has taken back. */
export function standingDenial(world, words, isPaid) {
  const kinds = isPaid ? ['paused', 'revoked', 'expired'] : ['revoked'];
  const takesBack = (word, { number, says }) =>
    word.number > number &&
    !word.truth?.[says] &&
    (vouches(world, word) || (says === 'paused' && word.says === 'unpaused'));
  return words.find(
    (denial) => kinds.includes(denial.says) && !words.some((word) => takesBack(word, denial)),
  );
}

export function lostAt({ setting }, { lostAt = Infinity, silentSince = Infinity }) {
  return setting.heartbeat && !setting.paced ? Math.min(lostAt, silentSince + SILENCE) : lostAt;
}

/** Why this user may not be entitled now, as a rule and a detail. `isPaid` is false for an account without levels. */
export function objectionTo(world, user, isPaid) {
  const { ledger, clock, setting } = world;
  const now = clock.now();
  const truth = ledger.truthOf(user);
  const words = ledger.heardOf(user);
  const vouched = words.filter((word) => vouches(world, word));
  const last = newest(vouched);
  if (!last) return ['Nobody is entitled without an OK', user];

  const denial = standingDenial(world, words, isPaid);
  if (denial) return ['Nobody is entitled past a denial', `${user}, after ${nameOf(denial)}`];

  const links = [...vouched, ...words.filter(({ says }) => says === 'unpaused')].map(({ link }) => link);
  if (links.every((link) => now > lostAt(world, link) + setting.grace)) {
    return ['Without a link the entitlement lasts the grace at most', user];
  }
  if (isPaid && truth.expired && now > shownUntil(world, last)) {
    return ['Nobody is entitled past the time that the server showed', `${user}, time_left ${last.timeLeft}`];
  }
  const isUnfit = truth.revoked || (isPaid && (truth.paused || truth.expired));
  const doubt = words.find(
    ({ says, number }) => (says === 'doubt' || says === 'unauthorized') && number > last.number,
  );
  if (isUnfit && doubt && now > doubt.arrivedAt + setting.grace) {
    return ['A doubt lasts the grace at most', `${user}, after ${nameOf(doubt)}`];
  }
  return undefined;
}

/** Whether a later word tells any client, under any reading, that a denial may be over. */
function clearlyEnds(word, denial) {
  if (word.number < denial.number) return false;
  if (word.says === 'granted') return true;
  if (denial.says === 'revoked' || denial.says === 'unauthorized' || word.truth?.[denial.says] !== false)
    return false;
  if (denial.says === 'paused' && denial.event) return word.says === 'unpaused';
  return word.says === 'confirmed' || word.says === 'doubt';
}

/** Whether a user who signed in with word number `since` must be entitled once things are quiet. */
export function isOwed(world, user, since) {
  const { ledger, clock } = world;
  const { revoked, paused, until } = ledger.truthOf(user);
  if (revoked || paused || until < clock.now() + ROUNDING) return false;
  const words = ledger.heardOf(user).filter(({ number }) => number >= since);
  // No event tells of an extension, so an OK that shows next to no time stands as a denial does.
  const denials = words.flatMap((word) => {
    if (isOk(word)) return word.truth.until < word.at + ROUNDING ? [{ ...word, says: 'expired' }] : [];
    return word.says === 'doubt' || word.says === 'unpaused' ? [] : [word];
  });
  return denials.every((denial) =>
    words.some((word) => word.number !== denial.number && clearlyEnds(word, denial)),
  );
}
