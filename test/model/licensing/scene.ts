import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { createActor, fromCallback, fromPromise } from 'xstate';
import { Sealed } from '../../../machines/index.js';
import { createLicensingMachine, licensingOf } from '../../../src/licensing/index.js';
import { IDENTITY } from '../rig/packets.js';
import { Stage } from '../rig/stage.js';
import { stateOf } from '../rig/themes.js';
import { Disk, PROOFS, TERMS } from './disk.js';

export const DAY = 86_400_000;
export const RETRY_DELAY = 100;
/** The limit on each call of the store. */
export const TIMEOUT = 1_000;

const userOf = (proof) =>
  Object.keys(PROOFS).find((name) => isDeepStrictEqual(PROOFS[name], proof?.reveal()));

/** What was shown on the way: anything if nothing has changed in the end, and otherwise a third status. */
function flashesIn(shown) {
  const ends = [shown[0], shown.at(-1)];
  if (ends[0] === ends[1]) return shown.slice(1);
  return shown.filter((it) => !ends.some((end) => end.split(',')[0] === it.split(',')[0]));
}

/**
 * Licensing with its real storage chart, actors and facade, on a calendar that the moves set. The moves play the link
 * and lease charts, which have models of their own. The random stories join them all over real sockets.
 */
export class LicensingScene extends Stage {
  licensing;
  disk = new Disk(() => this.now());
  wire = [];
  /** The `resolve` and `reject` of an engine that the model holds back. */
  engine;
  /** What the lease chart has to say of another tab. */
  leader = null;
  #offset = Date.UTC(2030, 0, 1);
  #links = new Set();
  #hasStoreFailed = false;
  /** What a subscriber has been shown since the last move began. */
  #shown = [];

  static async start({ world }, { inspect }) {
    // Each wait is as long as it can be, and yet each random id differs.
    let draws = 0;
    Math.random = () => 1 - ++draws / 1e12;
    const scene = new LicensingScene();
    scene.#create(world, inspect);
    return scene;
  }

  /** The present user's link. */
  get link() {
    return [...this.#links].find(({ isTrial }) => !isTrial);
  }

  /** The link of the activation that is under way. */
  get trial() {
    return [...this.#links].find(({ isTrial }) => isTrial);
  }

  now() {
    return this.#offset + this.clock.now();
  }

  /** Moves the calendar and no timer, as sleep does, and has the application ask. */
  jump(milliseconds) {
    this.#offset += milliseconds;
    this.licensing.getSnapshot();
  }

  send(event) {
    this.licensing.actor.send({ now: this.now(), ...event });
  }

  /** An OK on this link. */
  approve(link, terms = TERMS) {
    const type = link.isTrial ? 'activation.succeeded' : 'server.vouched';
    const { proof, staysOpen: isListening } = link;
    link.isTrial = false;
    this.send({ type, terms, askedAt: this.now(), isListening, proof, link: null });
  }

  view() {
    const { status, reason, isOnline, levels, problem, app } = this.licensing.getSnapshot();
    const { value, context, children } = this.licensing.actor.getSnapshot();
    return {
      wire: this.wire.toSorted(),
      settled: this.settled.toSorted(),
      events: this.events.toSorted(),
      state: stateOf(value?.license?.known ?? value?.license),
      activation: value?.activation,
      engine: value?.engine,
      storage: children?.store?.getSnapshot().value,
      status,
      reason,
      isOnline,
      levels: [...levels],
      user: userOf(context?.record?.proof) ?? null,
      problem: problem?.kind ?? null,
      cause: /EIO|no answer|keychain|changed/.exec(problem?.message)?.[0] ?? null,
      version: app?.version ?? null,
      flashes: flashesIn(this.#shown),
      links: this.#links.size,
      stored: this.disk.describe(),
      isBlockStored: this.disk.isBlocked,
      calls: [...this.disk.calls],
    };
  }

  forget() {
    // No two decisions are made in the same millisecond.
    this.#offset++;
    this.disk.calls = [];
    this.#shown = this.#shown.slice(-1);
    this.#hasStoreFailed = this.licensing.getSnapshot().problem?.kind === 'storage';
    for (const list of [this.wire, this.settled, this.events]) list.length = 0;
  }

  /** All of this scene runs on promises, so one turn of the event loop brings all that will come. */
  waitUntil() {
    return setImmediate();
  }

  drain() {}

  get isOver() {
    return this.licensing.actor.getSnapshot().status === 'done';
  }

  close() {
    // Stopping begins a last attempt to save, on real timers.
    this.disk.faults = {};
    this.licensing.actor.stop();
  }

  #create({ staysConnected = true, configured, holdsEngine }, inspect) {
    const clock = {
      now: () => this.now(),
      setTimeout: (callback, delay) => this.clock.setTimeout(callback, delay),
      clearTimeout: (timer) => this.clock.clearTimeout(timer),
    };
    const engine = new Sealed(this.#scriptedEngine());
    const load = () =>
      new Promise((resolve, reject) => {
        this.engine = { resolve: () => resolve(engine), reject };
        if (!holdsEngine) resolve(engine);
      });
    const machine = createLicensingMachine({
      ...IDENTITY,
      appName: 'model',
      license: PROOFS[configured],
      stayConnected: staysConnected,
      offlineFor: 10 * DAY,
      recheckAfter: DAY,
      retry: { minDelay: RETRY_DELAY, maxDelay: RETRY_DELAY },
      timeout: TIMEOUT,
      store: this.disk.store,
      cipher: this.disk.cipher,
      clock,
    }).provide({ actors: { engine: fromPromise(load) } });
    this.licensing = licensingOf(createActor(machine, { clock, inspect }));
    this.licensing.subscribe(({ status, isOnline }) => {
      const shown = isOnline ? `${status}, online` : status;
      if (shown !== this.#shown.at(-1)) this.#shown.push(shown);
    });
    this.licensing.on('error', ({ code = 'of the chart' }) => {
      // A store that has failed may go on to fail in other words.
      if (code !== 'invalid_state' || !this.#hasStoreFailed) this.events.push(`error ${code}`);
      this.#hasStoreFailed ||= code === 'invalid_state';
    });
  }

  #scriptedEngine() {
    const link = fromCallback(({ input: { proof, trial }, receive }) => {
      const own = { proof, isTrial: !!trial };
      receive(({ type, staysOpen, block }) => {
        if (type === 'check') {
          own.staysOpen = staysOpen;
          this.wire.push(
            `${own.isTrial ? trial.kind : 'present'} ${userOf(proof)}${block && !trial ? ' after the block' : ''}`,
          );
        } else if (type !== 'use') this.wire.push(type);
      });
      this.#links.add(own);
      return () => this.#links.delete(own);
    });
    const lease = fromCallback(({ receive, sendBack }) => {
      receive(({ type }) => type === 'ask' && this.wire.push('ask the other tab'));
      sendBack({ type: 'leader.changed', leader: this.leader });
    });
    return { link: { logic: link, input: {} }, lease: { logic: lease, input: {} }, sessionOf: () => ({}) };
  }
}
