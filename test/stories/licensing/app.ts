import { setImmediate as nextTurn } from 'node:timers/promises';
import { createLicensing, memoryStore } from '../../../src/licensing/index.js';
import { runtimeOf } from '../../../src/licensing/runtime.js';
import { Calls } from '../rig/calls.js';
import { credentialsOf, IDENTITY, keyOf, levelOf, USERS } from '../rig/users.js';
import { Violation } from '../rig/world.js';
import { restore } from '../rig/world-moves.js';
import { checkResets, DEFAULT_GRACE, isCovered, objectionTo, recoversUnaided } from './rules.js';

// Longer than any silence, timeout and wait between two attempts in a row.
const QUIET = 720_000;

const reversed = (text) => [...text].reverse().join('');

/** An application that uses licensing through its public interface. Its store and its clock outlast each run. */
export class LicensedApp {
  #world;
  #options;
  #clockError = 0;
  #wasClockSet = false;
  #isRunning = false;
  /** The last activation that succeeded, unless a sign-out or a restart has forgotten it. */
  #activation;
  /** Activations that may succeed yet, since no later call has taken their place. */
  #candidates = new Set();

  constructor(world) {
    const { setting, emulator, clock } = world;
    const { dialect, offlineFor, rechecks, hasCipher, resume, grace, heartbeat, paced, balanced, inspected } =
      setting;
    this.#world = world;
    this.calls = new Calls(world);
    this.#options = {
      ...IDENTITY,
      ...(balanced ? { balancerUrl: emulator.balancerUrl } : { endpoint: emulator.endpoint }),
      ...(inspected && {
        inspect: ({ event, snapshot, action }) =>
          this.calls.show('the inspector', [event, snapshot?.context, action]),
      }),
      ...(hasCipher && { cipher: { encrypt: reversed, decrypt: reversed } }),
      ...(grace !== DEFAULT_GRACE && { grace }),
      appName: 'story',
      store: memoryStore(),
      proxy: false,
      dialect,
      offlineFor,
      recheckAfter: rechecks === 'at each start' ? 0 : offlineFor / 2,
      resume,
      heartbeat,
      rateLimit: paced,
      clock: {
        now: () => clock.now() + this.#clockError,
        setTimeout: (callback, delay) => clock.setTimeout(callback, delay),
        clearTimeout: (handle) => clock.clearTimeout(handle),
      },
    };
    // Licensing learns of a reply through a promise. Only a snapshot that grants more is judged at once.
    world.judgesEachFrame = false;
    world.judge = () => this.#isRunning && this.#judge();
  }

  async launch() {
    const licensing = (this.licensing = createLicensing(this.#options));
    // An import takes real time, of which the sockets show nothing, so the engine is loaded beforehand.
    await runtimeOf(licensing.actor.getSnapshot().context).dialer();
    this.#isRunning = true;
    licensing.on('error', (error) => this.calls.show('an error event', error));
    let granted = [];
    licensing.subscribe((snapshot) => {
      this.calls.show('a snapshot', snapshot);
      const before = granted;
      granted = snapshot.status === 'active' ? ['active', ...snapshot.levels] : [];
      if (granted.some((right) => !before.includes(right))) this.#world.look();
    });
    licensing.start();
    return this;
  }

  activate(user) {
    const proof = this.#world.setting.users === 'licenses' ? keyOf(user) : credentialsOf(user);
    const call = this.calls.make({ name: 'activate', user }, (options) =>
      this.licensing.activate(proof, options),
    );
    // One whose OK has come may still be saving, and is then the earlier license.
    this.#noteSuccess();
    this.#candidates = new Set([call]);
    return call;
  }

  signOut() {
    this.#isRunning = false;
    const call = this.calls.make({ name: 'signOut' }, () => this.licensing.signOut());
    this.#activation = undefined;
    this.#candidates.clear();
    this.#isRunning = true;
    return call;
  }

  refresh() {
    this.calls.make({ name: 'refresh' }, () => this.licensing.refresh());
  }

  askForSession() {
    this.calls.make({ name: 'session' }, () => this.licensing.session());
  }

  async restart({ isCrash = false, after = 0, clockError = this.#clockError } = {}) {
    const world = this.#world;
    // What has been saved by now is on the disk.
    await nextTurn();
    if (isCrash) world.faults.drop();
    else {
      this.calls.make({ name: 'close' }, () => this.licensing.close());
      await world.settle();
    }
    this.stop();
    await world.settle();
    this.#noteSuccess();
    this.#candidates.clear();
    this.calls.checkSettled();
    await world.pass(after);

    this.#wasClockSet ||= clockError !== this.#clockError;
    this.#clockError = clockError;
    world.ledger.clockError = clockError;
    if (world.setting.users !== 'licenses' && !world.setting.hasCipher) {
      this.#activation = undefined;
      if ((await this.#options.store.load()).includes('password'))
        throw new Violation('A password is stored only through a cipher');
    }
    await this.launch();
  }

  #noteSuccess() {
    for (const call of this.#candidates) if (call.outcome === 'ok') this.#activation = call;
  }

  #judge() {
    const world = this.#world;
    this.calls.checkSecrets();
    this.#noteSuccess();
    checkResets(world, this.calls.all);
    const { status, reason, levels } = this.licensing.getSnapshot();
    const open = [...this.#candidates].filter(({ outcome }) => outcome === 'pending');
    if (status !== 'active') {
      const isOwed = this.#activation && open.length === 0 && !this.#wasClockSet;
      if (status !== 'checking' && isOwed && isCovered(world, this.#activation))
        throw new Violation('An outage keeps the allowance', `${status}, ${reason}`);
      return;
    }
    const paid = USERS.filter((user) => levels.includes(levelOf(user)));
    const isPaid = paid.length > 0 || world.setting.users !== 'accounts that need no license';
    const wanted = (paid.length > 0 ? paid : USERS).filter((user) =>
      [this.#activation, ...open].some((call) => call?.user === user),
    );
    if (wanted.length === 0) throw new Violation('Only the user who activated last is entitled', paid.join());
    const objections = wanted.map((user) => objectionTo(world, user, isPaid));
    if (objections.every(Boolean)) throw new Violation(...objections[0]);
  }

  /** A rule that is broken unless time mends it. */
  #unrest() {
    const { status, reason, isOnline } = this.licensing.getSnapshot();
    const where = `${status}, ${reason}`;
    const user = this.#activation?.user;
    if (status === 'checking') return ['Licensing comes to a status', where];
    if (!user) return undefined;
    const isIn = this.licensing.hasLevel(levelOf(user));
    if (recoversUnaided(this.#world, this.#activation)) {
      return isIn && isOnline ? undefined : ['A user in good standing gets back in unaided', where];
    }
    // Such a server tells of nothing before the next authorization, as docs/protocol.md says.
    const { dialect, users, currentLicense } = this.#world.setting;
    if (isOnline && dialect === 'envelope' && users === 'licenses' && currentLicense === 'hides')
      return undefined;
    const { paused, revoked } = this.#world.ledger.truthOf(user);
    return isIn && (paused || revoked)
      ? ['A verdict takes effect once the server can be reached', user]
      : undefined;
  }

  async #calmDown() {
    await this.#world.pass(QUIET, () => this.calls.pending.length === 0 && !this.#unrest());
    this.calls.checkSettled();
    if (this.#unrest()) throw new Violation(...this.#unrest());
  }

  /** Every story ends alike: the faults end, the vendor relents, and the user activates, signs out and restarts. */
  async finish() {
    const world = this.#world;
    world.mend();
    await this.#calmDown();
    restore(world, 'A');
    await this.#calmDown();

    const { revoked, expired } = world.ledger.truthOf('A');
    const user = revoked || expired ? 'C' : 'A';
    let activation = this.activate(user);
    await this.#calmDown();
    // The server has named a wait, and the client keeps to it.
    if (activation.error?.retryAfter) {
      await world.pass(activation.error.retryAfter + 1);
      activation = this.activate(user);
      await this.#calmDown();
    }
    this.calls.expect(activation, 'There is a way to sign in');

    const signOut = this.signOut();
    await this.#calmDown();
    this.calls.expect(signOut, 'There is a way to sign out');
    await this.restart();
    await this.#calmDown();
  }

  stop() {
    this.#isRunning = false;
    this.licensing.actor.stop();
  }
}
