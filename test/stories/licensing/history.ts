import { POLL, RECOVERY } from './limits.js';
import { CIPHER, SLOW, STORE } from './storage.js';

export const RESETS = ['LicenseReinitialized', 'LicenseClientIDReset'];
export const ENDINGS = [...RESETS, 'Disconnect', 'AppPaused'];
export const DENIALS = ['paused', 'revoked', 'expired'];

/**
 * What was decided on the device, when each decision could have been saved, and who has had the time to learn of it.
 * It is worked out from the calls, the wire and the faults, and never from the stored text.
 *
 * A decision is an `activation`, a `signOut` or a `denial`. Its `made` and `saved` are steps, which order what
 * happens at one moment. Two decisions have an order only if one was saved before the other was made, or if one
 * instance made both. Otherwise either may win.
 */
export class History {
  /** The activations and sign-outs. */
  acts = [];
  /** By the word that was heard. */
  denials = new Map();
  /** Whether a write has ever erased something that its writer could not help erasing. */
  wasErased = false;
  /** The instances that have deleted an approval since they could not save over it, and owe the store a record. */
  debtors = new Set();
  #device;
  #steps = 0;
  #wordsRead = 0;

  constructor(device) {
    this.#device = device;
  }

  step() {
    return ++this.#steps;
  }

  get decisions() {
    return [...this.acts, ...this.denials.values()];
  }

  #decision(kind, maker, fields) {
    const { clock, ledger } = this.#device.world;
    const firstWord = ledger.words.length;
    return { kind, maker, made: this.step(), since: clock.now(), firstWord, needs: STORE, ...fields };
  }

  /** Its `call` is set by the caller. The `license` option makes an activation that has none. */
  addAct(kind, maker, user) {
    const { remembers, wasStale, instances } = this.#device;
    const isInMemoryOnly = (act) =>
      act.wasErased && !act.saved && instances.some(({ knowledge }) => knowledge.has(act));
    const act = this.#decision(kind, maker, {
      user,
      userBefore: maker.user,
      knew: new Set(maker.knowledge.keys()),
      // A blind write has erased these, and whoever has read them will store them again.
      rivals: this.acts.filter(isInMemoryOnly),
      isRemembered: remembers,
      mayReadStale: wasStale,
      ...(kind === 'activation' && { needs: [...STORE, ...CIPHER] }),
    });
    this.acts.push(act);
    return act;
  }

  /** An instance that starts reads all that was saved, or else lets nobody in. */
  welcome(instance) {
    for (const decision of this.decisions) if (decision.saved) this.#teach(instance, decision);
  }

  /** Takes in the denials that have arrived. An instance answers only for those about its own user. */
  listen() {
    const { ledger, setting } = this.#device.world;
    for (const word of ledger.arrivals.slice(this.#wordsRead)) {
      const isEnding = setting.dialect === 'flat' && ENDINGS.includes(word.event);
      const maker = word.link.owner;
      if (!isEnding && !DENIALS.includes(word.says)) continue;
      if (!word.user || (word.user !== maker.user && !this.#device.isPlain)) continue;
      // Such an account loses only its levels, which are in the part of the record that a cipher covers.
      const takesOnlyLevels = word.says === 'expired' && setting.users === 'accounts that need no license';
      const denial = this.#decision('denial', maker, {
        takesOnlyLevels,
        needs: takesOnlyLevels ? [...STORE, ...CIPHER] : STORE,
      });
      this.denials.set(word, denial);
      maker.knowledge.set(denial, word.firstFrame);
    }
    this.#wordsRead = ledger.arrivals.length;
  }

  /** Only `swap` can keep a write from landing on a text that its writer has not seen. The maker must then repair it. */
  noteWrite({ writer, text, known, isBlind }) {
    const { clock, ledger, setting } = this.#device.world;
    const isDenied =
      [...this.denials.values()].some(({ maker }) => maker === writer) ||
      (writer.user && ledger.truthOf(writer.user).expired);
    if (!text && writer.troubles.save && isDenied) {
      this.debtors.add(writer);
      this.wasErased = true;
    }
    if (!isBlind || setting.swaps) return;
    this.wasErased = true;
    const erased = this.#device.storage.versions.slice(known + 1, -1);
    for (const decision of this.decisions) {
      // A decision of this very moment may be in the store before `update` has marked it.
      const isErased = decision.saved
        ? decision.version > known
        : decision.since === clock.now() && erased.some((version) => version.writer === decision.maker);
      if (!isErased) continue;
      const delay = Math.max(this.#followTime(), decision.maker === writer ? POLL : 0);
      Object.assign(decision, { saved: undefined, wasErased: true, since: clock.now() + delay });
    }
  }

  /** Call it only when every instance has done all that it can do at this moment. */
  update() {
    const { instances, storage, world } = this.#device;
    const now = world.clock.now();
    this.listen();
    for (const decision of this.decisions) {
      if (decision.call?.outcome === 'ok') decision.answered ??= this.step();
      if (!decision.saved && this.#couldBeSaved(decision))
        Object.assign(decision, { saved: this.step(), savedAt: now, version: storage.version });
      if (!decision.saved || !this.isShared(decision)) continue;
      for (const instance of instances) {
        if (instance.knowledge.has(decision)) continue;
        const from = Math.max(decision.savedAt, this.#wellFrom(instance, [...STORE, ...CIPHER]));
        if (now >= from + this.#followTime()) this.#teach(instance, decision);
      }
    }
    for (const debtor of this.debtors)
      if (now >= this.#wellFrom(debtor, [...STORE, ...CIPHER])) this.debtors.delete(debtor);
  }

  /** Whether the instances that are running must follow it. */
  isShared({ kind }) {
    const { remembers, isDivided } = this.#device;
    return !isDivided && (remembers || kind !== 'denial');
  }

  #teach(instance, decision) {
    if (decision.kind === 'denial' && !this.#device.remembers) return;
    instance.knowledge.set(decision, this.#device.world.sent.length);
  }

  #followTime() {
    const { notices, noticeDelay } = this.#device.world.setting;
    const lateness = this.#device.wasStale ? SLOW : noticeDelay;
    return notices === 'none' ? POLL + lateness : lateness;
  }

  /** From when these calls have been working for long enough that the instance must have tried them. */
  #wellFrom(instance, calls) {
    if (!instance.isRunning || this.#device.storage.faultsOf(instance, calls).length > 0) return Infinity;
    return Math.max(...calls.map((call) => instance.troubles[call]?.at ?? -Infinity)) + RECOVERY;
  }

  #couldBeSaved(decision) {
    const { kind, maker, needs, call, made, since, wasErased } = decision;
    const { storage, world } = this.#device;
    if (!maker.isRunning || !hasHappened(decision)) return false;
    // The program may exit as soon as its call has resolved.
    const isSmooth =
      storage.faultsOf(maker, needs).length === 0 &&
      needs.every((name) => !(maker.troubles[name]?.step > made));
    if (call?.outcome === 'ok' && isSmooth && !wasErased) return true;

    // A cipher that is not needed can still hold up the attempt that is under way.
    const isCipherWell = this.#wellFrom(maker, CIPHER) <= since;
    const from = Math.max(since + (isCipherWell ? 0 : RECOVERY), this.#wellFrom(maker, needs));
    if (world.clock.now() >= from) return true;
    const canDelete =
      kind !== 'activation' &&
      needs === STORE &&
      maker.troubles.save?.kind === 'is full' &&
      !maker.troubles.load &&
      storage.faultsOf(maker, STORE).every((fault) => fault.kind === 'is full');
    return canDelete && !wasErased && world.clock.now() >= since + 2 * RECOVERY;
  }

  /** Whether an instance must act on what this word says against the user. */
  binds(word, instance) {
    return instance.knowledge.has(this.denials.get(word));
  }

  /** The activations by which this instance may still let somebody in. */
  permitsOf(instance) {
    const known = this.acts.filter(
      (act) => instance.knowledge.has(act) || (act.maker === instance && (hasHappened(act) || !act.call)),
    );
    return this.acts.filter(
      (act) =>
        act.kind === 'activation' && mayHaveHappened(act) && !known.some((later) => replaces(later, act)),
    );
  }

  /** The acts of which the store may hold any. */
  get standing() {
    const sure = this.acts.filter((act) => act.saved || (isConfigured(act) && act.maker.isRunning));
    const acts = this.acts.filter(
      (act) => mayHaveHappened(act) && !sure.some((later) => replaces(later, act)),
    );
    // An act that is saved late spares a newer activation, wherever its maker can tell which is newer.
    const isSpent = (late) => {
      // Of two saves that are both retried, either may land first.
      const isOrderClear = ({ maker, made, saved }) =>
        !wasTroubledAfter(maker, made) ||
        wasTroubledAfter(late.maker, saved) ||
        (late.saved < made && !maker.troubles.load);
      const newer = acts.filter(
        (act) =>
          act.call && act.kind === 'activation' && act.saved && act.made > late.answered && isOrderClear(act),
      );
      if (newer.length === 0 || this.wasErased) return false;
      if (!late.maker.troubles.load && !this.#device.wasStale) return true;
      return late.userBefore && acts.every((act) => act === late || act.user !== late.userBefore);
    };
    return acts.filter((act) => !isSpent(act));
  }
}

export const isConfigured = ({ kind, call }) => kind === 'activation' && !call;

export function hasHappened(decision) {
  if (decision.kind !== 'activation') return true;
  return decision.call ? decision.call.outcome === 'ok' : decision.wasSeen;
}

function mayHaveHappened(act) {
  return hasHappened(act) || !act.call || act.call.outcome === 'pending' || act.call.wasCutShort;
}

function wasTroubledAfter({ troubles }, step) {
  return [...STORE, ...CIPHER].some((call) => troubles[call]?.step > step);
}

function replaces(later, earlier) {
  if (later.maker === earlier.maker) return later.made > earlier.made;
  const over = earlier.saved ?? earlier.maker.died;
  if (!(over < later.made) || later.rivals.includes(earlier)) return false;
  if (later.knew.has(earlier) || over < later.maker.born) return true;
  // With no word of the earlier one, a maker whose storage fails cannot tell it from a newer one.
  const isLate = wasTroubledAfter(later.maker, later.made);
  return !isLate || (later.kind === 'signOut' && later.user === earlier.user && !later.mayReadStale);
}
