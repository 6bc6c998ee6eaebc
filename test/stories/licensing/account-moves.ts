import { credentialsOf, keyOf, NEWCOMER, SPARE } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import { isOwed } from './judge.js';

function signUp(device) {
  const account = { ...credentialsOf(NEWCOMER), license: keyOf(NEWCOMER) };
  return device.signIn('signUp', NEWCOMER, (licensing, options) => licensing.signUp(account, options));
}

function redeem(device, key) {
  const { world, current } = device;
  const shown = current.licensing.getSnapshot().user;
  return device.call(
    'redeem',
    async (licensing, options) => {
      const { user, status, levels } = await licensing.redeem(key, options);
      const holder = world.service.catalog.licenses.get(key)?.account?.login;
      // Another user may have signed in by the time that the call resolves.
      const asker = shown ?? user;
      if (!holder || (asker && asker.name !== holder))
        world.report(new Violation('A redeemed key has joined the account', `${current}`));
      else if (status === 'active' && user.name === holder && !levels.includes(SPARE.level))
        world.report(new Violation('A redeemed key gives its levels at once', `${current}`));
    },
    { key },
  );
}

export const accountMoves = {
  'the user signs up': ({ setting }, device) => setting.users !== 'licenses' && signUp(device),
  'the user redeems a key': (_world, device) => redeem(device, SPARE.key),
  'the user redeems a wrong key': (_world, device) => redeem(device, keyOf('nobody')),
};

/** Whatever became of a sign-up or a redeemed key, the user who tries again when all is calm gets what they paid for. */
export async function tryAgain(device) {
  const { world, calls, current } = device;
  const holder = world.service.catalog.licenses.get(SPARE.key).account?.login;
  const isTheirs = (holder ?? `user-${current.user}`) === `user-${current.user}`;
  const wasTried = calls.all.some(({ key }) => key === SPARE.key);
  if (wasTried && isTheirs && world.setting.users !== 'licenses' && isOwed(device, current))
    await device.insist(() => redeem(device, SPARE.key), 'A key can be redeemed again after a failure');

  const signUps = calls.all.filter(({ name }) => name === 'signUp');
  if (signUps.length > 0 && signUps.every(({ outcome }) => outcome !== 'ok'))
    await device.insist(() => signUp(device), 'A sign-up can be repeated after a failure');
}
