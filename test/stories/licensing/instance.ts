import { IDENTITY, levelOf, NEWCOMER, USERS } from '../rig/users.js';
import { createLicensing } from './product.js';
import { DEFAULT_GRACE, recheckAfterOf } from './limits.js';

/** The users whose paid level a snapshot has. */
export const paidIn = ({ levels }) => [...USERS, NEWCOMER].filter((user) => levels.includes(levelOf(user)));

/** One run of the application, in one of the device's slots, from its start until it is closed or killed. */
export class Instance {
  isRunning = true;
  /** Whom it shows as signed in, locked or not. */
  user = undefined;
  /** Whom it let in when it was last at rest. */
  lastIn = undefined;
  /** When each kind of storage call last went wrong for it, as `{ at, step }`. */
  troubles = {};
  /** The decisions that it has had the time to learn of, each with the number of frames sent by then. */
  knowledge = new Map();
  /** How often it has written since the last move. */
  writes = 0;
  #device;

  constructor(device, { slot, clockError }) {
    const { world, history, storage, calls, release } = device;
    const { setting, emulator, clock } = world;
    const { dialect, offlineFor, resume, grace, heartbeat, paced, balanced, inspected } = setting;
    Object.assign(this, { slot, clockError, born: history.step() });
    this.#device = device;
    this.licensing = createLicensing({
      ...IDENTITY,
      apiKey: release.apiKey,
      // The query tells the wiretap whose socket it is.
      ...(balanced && slot === 0
        ? { balancerUrl: emulator.balancerUrl }
        : { endpoint: `${emulator.endpoint}?slot=${slot}` }),
      ...(inspected && {
        inspect: ({ event, snapshot, action }) =>
          calls.show('the inspector', [event, snapshot?.context, action]),
      }),
      ...(release.hasCipher && { cipher: storage.cipherOf(this) }),
      ...(grace !== DEFAULT_GRACE && { grace }),
      ...(!device.staysConnected && { stayConnected: false }),
      ...(device.license && { license: device.license }),
      appName: 'story',
      store: storage.storeOf(this),
      cache: storage.cacheOf(this),
      proxy: false,
      dialect,
      offlineFor,
      recheckAfter: recheckAfterOf(setting),
      resume,
      ...(!heartbeat && { heartbeat }),
      rateLimit: paced,
      clock: {
        now: () => clock.now() + clockError,
        setTimeout: (callback, delay) => clock.setTimeout(callback, delay),
        clearTimeout: (handle) => clock.clearTimeout(handle),
      },
    });
  }

  /** Calls `onGain` within each step in which it lets the user in, or grants a level. */
  start(onGain) {
    const { calls } = this.#device;
    let granted = [];
    this.licensing.on('error', (error) => calls.show('an error event', error));
    this.licensing.subscribe((snapshot) => {
      calls.show('a snapshot', snapshot);
      if (snapshot.status === 'signedOut') this.user = undefined;
      else this.user = snapshot.user?.name.at(-1) ?? paidIn(snapshot)[0] ?? this.user;
      const before = granted;
      granted = snapshot.status === 'active' ? ['active', ...snapshot.levels] : [];
      if (granted.some((right) => !before.includes(right))) onGain();
    });
    this.licensing.start();
  }

  troubled(call, kind) {
    const { world, history } = this.#device;
    this.troubles[call] = { at: world.clock.now(), step: history.step(), kind };
  }

  /** From here on, none of its storage calls has an effect. */
  stop() {
    this.isRunning = false;
    this.died = this.#device.history.step();
    this.licensing.actor.stop();
  }

  toString() {
    const { status, reason, problem } = this.licensing.getSnapshot();
    const facts = [status, reason, this.user, problem && `problem ${problem.kind}`];
    return `instance ${this.slot + 1} (${facts.filter(Boolean).join(', ')})`;
  }
}
