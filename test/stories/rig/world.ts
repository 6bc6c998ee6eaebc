import { startService } from '../../../src/emulator/start-emulator.js';
import { TestClock } from '../../../src/testing/test-clock.js';
import { Ledger } from './ledger.js';
import { NOTE, noteFor, seedOf } from './users.js';
import { settle, tap } from './wiretap.js';

const START = Date.UTC(2030, 0, 1, 0, 0, 0, 300);

/** A broken rule. Stories are shrunk and counted by `rule`. */
export class Violation extends Error {
  constructor(rule, detail) {
    super(detail ? `${rule}: ${detail}` : rule);
    this.rule = rule;
  }
}

/** All of a story but the application: the emulator, the network and the time. */
export class World {
  clock = new TestClock(START);
  ledger = new Ledger(this.clock);
  /** The frames that the running application sent. */
  sent = [];
  /** What the vendor will do as soon as the server has run an operation. */
  ambushes = [];
  /** Whether the vendor has done something after which the manual lets a session end. */
  isDismissed = false;
  wasDisconnected = false;
  /** Whether the server may have named the rate limit, after which a client slows down. */
  wasBlocked = false;
  /** Runs whenever something may have changed, and throws if a rule is broken. */
  judge = () => {};
  /** Runs when the ledger has a frame that the client is about to read. */
  onArrival = () => {};
  /** Whether a frame must have had its effect when its handler returns, or only by the end of the turn. */
  judgesEachFrame = true;
  #violation;

  static async start(setting) {
    const world = Object.assign(new World(), { setting });
    const { clock, ledger } = world;
    const { dialect, initDeadline, readings } = setting;
    const options = { ...seedOf(setting), dialect, initDeadline, readings, clock, rateLimit: false };
    const { emulator, service } = await startService(options, (statement) => world.#overhear(statement));
    ledger.watch(service);
    tap({
      sent: (socket, text) => world.sent.push({ text, link: ledger.linkOf(socket) }),
      arriving(socket, frame) {
        ledger.hear(socket, (frame.payload ?? frame).word, world.sent.length);
        world.onArrival();
      },
      arrived: () => world.judgesEachFrame && world.look(),
      lost: (socket) => (ledger.linkOf(socket).lostAt ??= clock.now()),
    });
    return Object.assign(world, { emulator, service, panel: emulator.panel, faults: emulator.faults });
  }

  #overhear(statement) {
    const index = this.ambushes.findIndex(({ operation }) => operation === statement.packet?.operation);
    this.wasBlocked ||= statement.outcome?.status === 'RateLimited';
    if (index >= 0) queueMicrotask(this.ambushes.splice(index, 1)[0].act);
    const { number, packet, status, holding } = this.ledger.record(statement);
    const isNote = packet?.operation === 'getVariable' && packet.fields.name === NOTE && status === 'Ok';
    return { word: number, ...(isNote && { content: noteFor(holding) }) };
  }

  /** Judges this moment. It may run inside the client, so a violation is kept for `settle` to throw. */
  look() {
    try {
      if (!this.#violation) this.judge();
    } catch (error) {
      this.report(error);
    }
  }

  report(violation) {
    this.#violation ??= violation;
  }

  async settle() {
    await settle();
    this.look();
    if (this.#violation) throw this.#violation;
  }

  /** Lets time pass, one timer after another, with all the traffic of each in between. */
  async pass(duration, isEnough = () => false) {
    const { clock } = this;
    const end = clock.now() + duration;
    await this.settle();
    while (clock.now() < end && !isEnough()) {
      const step = Math.min(clock.untilNext, end - clock.now());
      if (step > 1) clock.advance(step - 1);
      this.look();
      clock.advance(Math.min(step, 1));
      await this.settle();
    }
  }

  /** Ends every fault of the network and the service. */
  mend() {
    this.ambushes = [];
    this.faults.clear();
    this.panel.unpauseApp();
    for (const link of this.ledger.links.values()) link.silentSince = undefined;
  }

  /** The application is a new one, which knows only the words that `isRemembered` picks. */
  forget(isRemembered = () => false) {
    this.ledger.heard = this.ledger.heard.filter(isRemembered);
    this.sent = [];
  }

  async stop() {
    this.judge = () => {};
    await this.emulator.close();
    tap(undefined);
  }
}
