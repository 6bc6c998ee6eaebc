import { setImmediate as nextTurn } from 'node:timers/promises';
import { Calls } from '../rig/calls.js';
import { credentialsOf, IDENTITY, keyOf } from '../rig/users.js';
import { restore } from '../rig/world-moves.js';
import { tryAgain } from './account-moves.js';
import { History, isConfigured } from './history.js';
import { Instance } from './instance.js';
import { checkMoment, checkWhoIsIn, unrest } from './judge.js';
import { CLOCK_TOLERANCE, hangsUp, SLOWDOWN, TIMEOUT } from './limits.js';
import { Storage } from './storage.js';

// Longer than any silence, timeout and wait between two attempts in a row.
const QUIET = 720_000;

/** One to four instances of an application, which share a store and use licensing through its public interface. */
export class Device {
  /** The instance that runs in each slot. */
  slots = [];
  /** The slot that the user is at. */
  slot = 0;
  wasTroubled = false;
  wasStale = false;
  #clockErrors = new Set();
  #gainer;

  constructor(world) {
    const { setting, ledger, clock } = world;
    this.world = world;
    this.calls = new Calls(world);
    this.history = new History(this);
    this.storage = new Storage(world);
    this.movedAt = clock.now();
    /** What an update of the application can change. */
    this.release = { apiKey: IDENTITY.apiKey, hasCipher: setting.hasCipher };
    this.staysConnected = !hangsUp(setting);
    this.license = setting.configured && setting.users === 'licenses' ? keyOf('A') : undefined;

    ledger.ownerOf = ({ url }) => this.slots[/slot=(\d)/.exec(url)?.[1] ?? 0];
    this.storage.onWrite = (write) => {
      if (write.text.includes('SECRET-password')) this.calls.show('the store', write.text);
      // The saves that hung for minutes all land together.
      if (write.calledAt >= this.movedAt) write.writer.writes++;
      this.history.listen();
      this.history.noteWrite(write);
    };
    // Licensing learns of a reply through a promise. Only a snapshot that grants more is judged at once.
    world.judgesEachFrame = false;
    world.onArrival = () => this.history.listen();
    world.judge = () => this.#judge();
  }

  get instances() {
    return this.slots.filter(({ isRunning }) => isRunning);
  }

  /** The instance that the user is at. They start it if it has ended. */
  get current() {
    if (!this.slots[this.slot].isRunning) this.launch(this.slot);
    return this.slots[this.slot];
  }

  /** Whether the store holds enough to sign the user in. */
  get remembers() {
    return this.world.setting.users === 'licenses' || this.release.hasCipher;
  }

  /** One instance at a time, with storage that has always worked: it knows all that was ever heard. */
  get isPlain() {
    return this.world.setting.instances === 1 && !this.wasTroubled;
  }

  /** An instance keeps its configured key when another brings a second user, and the store can speak for only one. */
  get isDivided() {
    const isOthers = ({ kind, user, call }) =>
      kind === 'activation' && user !== 'A' && (call.wasCutShort || ['ok', 'pending'].includes(call.outcome));
    return Boolean(this.license) && this.slots.length > 1 && this.history.acts.some(isOthers);
  }

  get wasClockSet() {
    return this.#clockErrors.size > 1;
  }

  /** The greatest difference between two clocks that licensing cannot notice. */
  get clockSpread() {
    const errors = [...this.#clockErrors];
    const gaps = errors.flatMap((one) => errors.map((other) => one - other));
    return Math.max(...gaps.filter((gap) => gap <= CLOCK_TOLERANCE));
  }

  #judge() {
    if (this.#gainer) return checkWhoIsIn(this, this.#gainer);
    for (const act of this.history.acts) {
      const { maker, user } = act;
      if (isConfigured(act) && maker.isRunning && maker.user === user)
        act.wasSeen ||= maker.licensing.status === 'active';
    }
    this.history.update();
    return checkMoment(this);
  }

  /** Each move may lead to some writes. */
  noteMove() {
    this.movedAt = this.world.clock.now();
    for (const instance of this.slots) instance.writes = 0;
  }

  launch(slot, clockError = this.slots[slot]?.clockError ?? 0) {
    const instance = (this.slots[slot] = new Instance(this, { slot, clockError }));
    this.#clockErrors.add(clockError);
    this.history.welcome(instance);
    if (this.license) this.history.addAct('activation', instance, 'A');
    instance.start(() => {
      const outer = this.#gainer;
      this.#gainer = instance;
      this.world.look();
      this.#gainer = outer;
    });
  }

  call(name, start, about) {
    const instance = this.current;
    return this.calls.make({ name, instance, ...about }, (options) => start(instance.licensing, options));
  }

  activate(user) {
    const proof = this.world.setting.users === 'licenses' ? keyOf(user) : credentialsOf(user);
    return this.signIn('activate', user, (licensing, options) => licensing.activate(proof, options));
  }

  signIn(name, user, start) {
    const act = this.history.addAct('activation', this.current, user);
    // The judge may look before the call has returned.
    act.call = { outcome: 'pending' };
    return (act.call = this.call(name, start, { user }));
  }

  signOut() {
    const act = this.history.addAct('signOut', this.current, this.current.user);
    return (act.call = this.call('signOut', (licensing) => licensing.signOut()));
  }

  addFault(fault) {
    this.wasTroubled = true;
    this.wasStale ||= fault.kind === 'is stale';
    this.storage.faults.push(fault);
  }

  cutLinks(instance) {
    for (const [socket, { owner }] of this.world.ledger.links) if (owner === instance) socket.terminate();
  }

  async quit({ instance = this.slots[this.slot], isKill = false } = {}) {
    const { world, calls } = this;
    if (!instance.isRunning) return;
    // What could be saved by now is on the disk.
    await nextTurn();
    if (isKill) this.cutLinks(instance);
    else {
      const closing = calls.make({ name: 'close', instance }, () => instance.licensing.close());
      instance.isClosing = true;
      // A check that is under way gets its time by the real clock, which is not waited for.
      await world.pass(this.wasTroubled ? 2 * TIMEOUT : 0, () => closing.outcome !== 'pending');
    }
    for (const call of calls.pending) if (call.instance === instance) call.wasCutShort = true;
    instance.stop();
    await world.settle();
  }

  async restart({ isKill, after = 0, clockError } = {}) {
    await this.quit({ isKill });
    await this.world.pass(after);
    this.launch(this.slot, clockError);
  }

  /** Every instance ends, and starts again as a new release. */
  async update(changes) {
    for (const instance of this.instances) await this.quit({ instance });
    Object.assign(this.release, changes);
    // A record of the old release gives no allowance.
    this.wasTroubled = true;
    this.world.service.catalog.apiKey = this.release.apiKey;
    for (const slot of this.slots.keys()) this.launch(slot);
  }

  mend() {
    this.world.mend();
    this.storage.mend();
  }

  async calmDown() {
    this.noteMove();
    await this.world.pass(
      QUIET * (this.world.wasBlocked ? SLOWDOWN : 1),
      () => this.calls.pending.length === 0 && !unrest(this),
    );
    this.calls.checkSettled();
    const violation = unrest(this);
    if (violation) throw violation;
  }

  /** Every story ends alike: the faults end, and the vendor relents. */
  async finish() {
    this.mend();
    await this.calmDown();
    // Only a new start shows what the store holds.
    if (!this.isPlain) await this.#restartCalmly();
    restore(this.world, 'A');
    await this.calmDown();
    await tryAgain(this);
    if (this.world.setting.signsInAgain) await this.#signInAndOut();
  }

  async #restartCalmly() {
    await this.restart();
    await this.calmDown();
  }

  /** The call must succeed, if need be after the wait that the server has named. */
  async insist(makeCall, rule) {
    let call = makeCall();
    await this.calmDown();
    if (call.error?.retryAfter) {
      await this.world.pass(call.error.retryAfter + 1);
      call = makeCall();
      await this.calmDown();
    }
    this.calls.expect(call, rule);
  }

  async #signInAndOut() {
    const { revoked, expired } = this.world.ledger.truthOf('A');
    await this.insist(() => this.activate(revoked || expired ? 'C' : 'A'), 'There is a way to sign in');
    await this.insist(() => this.signOut(), 'There is a way to sign out');
    await this.#restartCalmly();
  }

  stop() {
    for (const instance of this.instances) instance.stop();
  }
}
