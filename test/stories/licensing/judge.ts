import { Violation } from '../rig/world.js';
import { leftoverIn } from './copy-moves.js';
import { hasHappened, isConfigured } from './history.js';
import { paidIn } from './instance.js';
import { recheckAfterOf } from './limits.js';
import { checkResets, isCovered, objectionTo, recoversUnaided } from './rules.js';

// A move may lead to a few decisions. After that, only the time is brought up to date, every 6 s at most.
const WRITES_AFTER_A_MOVE = 20;
const WRITE_INTERVAL = 3_000;

/** Throws if this instance lets somebody in whom it must not. */
export function checkWhoIsIn(device, instance) {
  const { world, history, remembers } = device;
  const snapshot = instance.licensing.getSnapshot();
  if (snapshot.status !== 'active') return;
  const paid = paidIn(snapshot);
  if (paid.some((user) => user !== instance.user))
    throw new Violation("Nobody has another user's levels", `${instance} has ${snapshot.levels}`);

  const isOwn = (user) => history.acts.some((act) => act.maker === instance && act.user === user);
  const wanted = new Set(
    history
      .permitsOf(instance)
      .map(({ user }) => user)
      .filter((user) => (instance.user ?? user) === user && (remembers || isOwn(user))),
  );
  if (wanted.size === 0) {
    const isSignedOut = history.acts.at(-1)?.kind === 'signOut';
    throw new Violation(
      isSignedOut
        ? 'Nobody is in after a sign-out that could have been saved'
        : 'Only the user who activated last is in',
      `${instance}`,
    );
  }
  const isPaid = paid.length > 0 || world.setting.users !== 'accounts that need no license';
  const objections = [...wanted].map((user) => objectionTo(device, instance, user, isPaid));
  if (objections.every(Boolean)) throw new Violation(objections[0][0], `${objections[0][1]}, in ${instance}`);
}

/** Throws if a rule is broken at a moment when every instance has done all that it can. */
export function checkMoment(device) {
  const { world, history, storage, calls, instances } = device;
  calls.checkSecrets();
  if (storage.isSpinning) throw new Violation('No save causes another', 'the store is called without end');
  const mostWrites = WRITES_AFTER_A_MOVE + (world.clock.now() - device.movedAt) / WRITE_INTERVAL;
  for (const instance of instances) {
    if (instance.writes > mostWrites)
      throw new Violation('No save causes another', `${instance} wrote ${instance.writes} times`);
    checkResets(device, instance);
    checkWhoIsIn(device, instance);
    const { status } = instance.licensing.getSnapshot();
    instance.lastIn = status === 'active' ? instance.user : undefined;
    if (
      status === 'active' ||
      status === 'checking' ||
      device.wasClockSet ||
      history.wasErased ||
      device.isDivided
    )
      continue;
    const [act, rival] = history.standing;
    if (!act || rival || act.kind !== 'activation' || !hasHappened(act)) continue;
    const hasIt =
      act.maker === instance || (device.remembers && !device.wasTroubled && act.saved < instance.born);
    if (hasIt && !instance.isClosing && isCovered(device, instance, act))
      throw new Violation('An outage keeps the allowance', `${instance}`);
  }
}

/** Whether this instance must have somebody in, once nothing is in the way. */
export function isOwed(device, instance) {
  const { history } = device;
  const acts = history.standing;
  if (device.isDivided) {
    const own = history.acts.findLast(({ maker }) => maker === instance);
    return (
      isConfigured(own) &&
      history.acts.every(({ kind }) => kind !== 'signOut') &&
      recoversUnaided(device, own)
    );
  }
  const isSure = (act) => act.saved || (isConfigured(act) && act.maker.isRunning);
  if (history.debtors.size > 0 || !acts.some(isSure)) return false;
  if (!acts.every((act) => act.kind === 'activation' && recoversUnaided(device, act))) return false;
  // A user whose key could not be stored before their instance ended has still taken the place of the one before.
  const isKeyLost = ({ saved, maker, user }) =>
    !saved && !maker.isRunning && device.wasTroubled && acts.some((act) => act.user !== user);
  if (acts.some(isKeyLost)) return false;
  // Whatever takes an account out of an instance takes its password too.
  if (acts.some((act) => !act.isRemembered))
    return !history.wasErased && acts.every((act) => act.maker === instance);
  return true;
}

function unrestOf(device, instance) {
  const { ledger, setting } = device.world;
  const { status, isOnline, levels, problem } = instance.licensing.getSnapshot();
  const isAnyOnline = device.instances.some(({ licensing }) => licensing.getSnapshot().isOnline);
  if (status === 'checking') return 'Licensing comes to a status';
  if (problem?.kind === 'storage') return 'Storage that works again is no problem';
  if (isOwed(device, instance)) {
    if (levels.length === 0) return 'Once the faults end, a paying user is in without typing anything';
    if (problem) return 'Once the faults end, there is no problem';
    if (!device.staysConnected) return isOnline ? 'With stayConnected off, it hangs up' : undefined;
    // An instance does not connect while another keeps the record younger than `recheckAfter`.
    return isOnline || (isAnyOnline && recheckAfterOf(setting) > 0) ? undefined : 'It gets online';
  }
  if (status !== 'active' || paidIn({ levels }).length === 0) return undefined;
  // Such a server tells of nothing before the next authorization, as docs/protocol.md says.
  const { dialect, users, currentLicense } = setting;
  if (isAnyOnline && dialect === 'envelope' && users === 'licenses' && currentLicense === 'hides')
    return undefined;
  const { paused, revoked } = ledger.truthOf(instance.user);
  return paused || revoked ? 'A verdict takes effect once the server can be reached' : undefined;
}

function hasAnythingToLose({ licensing }, { takesOnlyLevels }) {
  const snapshot = licensing.getSnapshot();
  return takesOnlyLevels ? paidIn(snapshot).length > 0 : snapshot.status === 'active';
}

/** A rule that is broken unless time mends it. */
export function unrest(device) {
  const { instances, history } = device;
  for (const instance of instances) {
    const rule = unrestOf(device, instance);
    if (rule) return new Violation(rule, `${instance}`);
  }
  const users = new Set(instances.map(({ user }) => user).filter(Boolean));
  if (users.size > 1 && !device.isDivided)
    return new Violation('All instances come to one user', instances.join(', '));
  // The rules on who is in take hold only once everybody has had the time to learn of everything.
  const isNews = (decision) =>
    decision.saved
      ? instances.some(
          (instance) => hasAnythingToLose(instance, decision) && !instance.knowledge.has(decision),
        )
      : decision.maker.isRunning && hasHappened(decision);
  const decisions = history.decisions.filter((decision) => history.isShared(decision));
  if (decisions.some(isNews)) return new Violation('Storage comes to rest');
  return leftoverIn(device);
}
