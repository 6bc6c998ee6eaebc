// Moves that end every fault, and then hold licensing to a time limit of the manual.
import { keyOf } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import { isOwed } from './judge.js';
import { HEARTBEAT, POLL, recheckAfterOf } from './limits.js';

const EXTRA = 'extra';

/** How long a change at the vendor's, of which no event tells, may take to reach every instance. */
function timeToNotice({ world: { setting }, instances, staysConnected }) {
  if (staysConnected && !setting.heartbeat) return undefined;
  const areOnline = instances.every(({ licensing }) => licensing.getSnapshot().isOnline);
  if (areOnline) return HEARTBEAT;
  const own = Math.max(recheckAfterOf(setting), staysConnected ? HEARTBEAT : 0);
  return own + (instances.length > 1 ? POLL + setting.noticeDelay : 0);
}

/** `change` gives the rule, and a test of each snapshot that must hold in time. */
const whenCalm = (change) => async (world, device) => {
  device.mend();
  await device.calmDown();
  const { user } = device.instances[0] ?? {};
  const limit = timeToNotice(device);
  const license = world.service.catalog.licenses.get(keyOf(user));
  const isFit = license && !license.paused && license.expiresAt > world.clock.now() + limit + POLL;
  if (!isFit || world.wasBlocked || device.wasClockSet) return;
  if (!device.instances.every((instance) => isOwed(device, instance))) return;

  const [rule, hasArrived] = change(world, license);
  const late = () => device.instances.find(({ licensing }) => !hasArrived(licensing.getSnapshot()));
  await world.pass(limit, () => !late());
  if (late()) throw new Violation(rule, `${late()} after ${limit} ms`);
};

export const calmMoves = {
  'all is calm, and the vendor adds or removes a level': whenCalm(({ panel }, { key, levels }) => {
    const isAdded = !levels.includes(EXTRA);
    panel.setLevels(key, isAdded ? [...levels, EXTRA] : levels.filter((level) => level !== EXTRA));
    const hasArrived = (snapshot) => {
      if (snapshot.status === 'active' && !snapshot.problem)
        return snapshot.levels.includes(EXTRA) === isAdded;
      throw new Violation('While nothing goes wrong, a paying user stays in', JSON.stringify(snapshot));
    };
    return ['A change of levels is found in time', hasArrived];
  }),
  'all is calm, and the vendor blacklists the user': whenCalm(({ panel, setting }, { key, account }) => {
    if (setting.users === 'licenses') panel.blacklistLicense(key);
    else panel.blacklistAccount(account.login);
    return ['A revocation arrives in time', ({ status }) => status !== 'active'];
  }),
};
