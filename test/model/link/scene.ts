import { createActor, fromCallback } from 'xstate';
import { Sealed } from '../../../machines/index.js';
import { createEngine } from '../../../src/licensing/engine/index.js';
import { createLicensingMachine, memoryStore } from '../../../src/licensing/index.js';
import { runtimeOf } from '../../../src/licensing/runtime.js';
import { TestClock } from '../../../src/testing/test-clock.js';
import { CREDENTIALS, EARLIER_ID, IDENTITY, LICENSE } from '../rig/packets.js';
import { PuppetStage } from '../rig/puppet-stage.js';
import { Puppet } from '../rig/puppet.js';
import { stateOf } from '../rig/themes.js';

/** The ceiling of each wait between attempts, and the limit on an attempt. */
export const BACKOFF = 100;
export const TIMEOUT = 12_000;

/** What matters of each report, such as `server.refused paused, listening`. */
function describe({ type, terms, verdict, kind, error, app, isListening, isSilent, isUnsure }) {
  const facts = {
    'server.published': [app?.version],
    'server.refused': [verdict?.reason],
    'link.lost': [kind],
    'activation.failed': [error?.statusName ?? error?.code, kind && `in the way: ${kind}`],
  }[type] ?? [terms?.levels.join()];
  const flags = [isListening && 'listening', isSilent && 'silent', isUnsure && 'unsure'];
  return `${type} ${[...facts, ...flags].filter(Boolean).join(', ')}`.trim();
}

/** A link as licensing makes it, with its real actors and session, between a puppet and an owner that the moves play. */
export class LinkScene extends PuppetStage {
  clock = new TestClock(Date.UTC(2030, 0, 1));
  link;
  /** The application's view of the link's session. */
  session;
  /** What the owner has stored. */
  block = null;
  /** When the owner last heard the server speak of the user. */
  heardAt;
  #owner;

  static async start({ world }, { inspect, patience }) {
    // Each wait is as short as it can be, except in a crowd, where this client is the last to return.
    Math.random = () => (world.isCrowded ? 0.999 : 0);
    const scene = new LinkScene(patience);
    if (world.isCrowded) scene.block = { at: scene.clock.now() - 600_000, duration: 300_000, slowdown: 16 };
    scene.puppet = await Puppet.start('flat');
    scene.#create(world, inspect);
    return scene;
  }

  check(staysOpen) {
    this.link.send({
      type: 'check',
      now: this.clock.now(),
      block: this.block,
      staysOpen,
      clientId: IDENTITY.clientId,
    });
  }

  /** Runs timer after timer until the link says or does something, which must be within these times. */
  passTime(least, most) {
    const start = this.clock.now();
    const state = this.#state();
    const passed = () => this.clock.now() - start;
    while (this.events.length === 0 && this.#state() === state && passed() + this.clock.untilNext <= most)
      this.clock.advance(this.clock.untilNext);
    if (passed() < least) throw new Error(`The wait ended after ${passed()} ms, and not ${least} ms`);
  }

  view() {
    return {
      wire: this.puppet.wire.toSorted(),
      settled: this.settled.toSorted(),
      events: this.#news(),
      sockets: this.puppet.sockets,
      state: this.#state(),
    };
  }

  forget() {
    for (const list of [this.puppet.wire, this.settled, this.events]) list.length = 0;
  }

  get isOver() {
    return this.link.getSnapshot().status === 'stopped';
  }

  close() {
    this.link.stop();
    this.#owner.stop();
    this.puppet.close();
  }

  /** An OK that is repeated within one move tells the owner nothing, and nor does a narrowing beside it. */
  #news() {
    const approval = this.events.find((event) => event.startsWith('server.vouched'));
    const others = this.events.filter((event) => event !== approval && !event.includes('narrowed'));
    return (approval ? [approval, ...others] : this.events).toSorted();
  }

  #state() {
    const { status, value } = this.link.getSnapshot();
    return status === 'active'
      ? stateOf(value).replace(/open\.|attempting\.|news\.|heartbeat\./g, '')
      : status;
  }

  #create({ trial: kind, grace, hasEarlierId }, inspect) {
    const { clock } = this;
    const licensing = createLicensingMachine({
      ...IDENTITY,
      appName: 'model',
      store: memoryStore(),
      endpoint: this.puppet.url('ws', 'node'),
      proxy: false,
      rateLimit: false,
      timeout: TIMEOUT,
      grace,
      retry: { minDelay: BACKOFF, maxDelay: BACKOFF },
      reconnect: { minDelay: BACKOFF, maxDelay: BACKOFF },
      clock,
    });
    const runtime = runtimeOf(createActor(licensing).getSnapshot().context);
    const ids = hasEarlierId && {
      clientId: undefined,
      clientIds: { read: async () => IDENTITY.clientId, earlier: async () => EARLIER_ID },
    };
    const engine = createEngine({ ...runtime, ...ids });
    const hear = (report) => {
      this.events.push(describe(report));
      if (/vouched|refused|succeeded/.test(report.type)) this.heardAt = clock.now();
      if (report.type === 'link.blocked') this.block = report.block;
    };
    const owner = (this.#owner = createActor(fromCallback(({ receive }) => receive(hear))).start());
    const proof = new Sealed(kind === 'signUp' ? CREDENTIALS : LICENSE);
    const trial = kind && {
      kind,
      given: proof,
      hasEffect: kind === 'signUp',
      timeout: null,
      termsBefore: null,
    };
    const input = { ...engine.link.input, owner, proof, clientId: IDENTITY.clientId, trial };
    this.link = createActor(engine.link.logic, { input, clock, inspect });
    this.link.subscribe({ error: (error) => this.events.push(`the chart threw ${error}`) });
    this.session = engine.sessionOf(this.link.start());
  }
}
