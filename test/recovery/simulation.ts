import { setImmediate as turn } from 'node:timers/promises';
import { createActor } from 'xstate';
import { startEmulator, type Emulator, type EmulatorOptions } from '../../src/emulator/index.js';
import { createSessionMachine, fromSocket, sessionOf } from '../../src/index.js';
import type { Dial, Session, SessionOptions } from '../../src/index.js';
import { platform } from '../../src/transport/platform.js';
import { CLIENT_ID, defer } from '../support/harness.js';
import { SteppedClock } from './stepped-clock.js';

/** The real dial, noting when each dial and frame leaves and whether the server still owes an answer. */
function tapDial(clock: SteppedClock) {
  const dials: number[] = [];
  const sent: { at: number; frame: string }[] = [];
  let owed = new Set<string>();
  const idOf = (frame: string) => /"id":(\d+)/.exec(frame)?.[1] ?? '';

  const dial: Dial = (url, options, handlers) => {
    const debts = (owed = new Set(['handshake']));
    const note = (debt: string, frame: string) => (debts.add(debt), sent.push({ at: clock.elapsed, frame }));
    dials.push(clock.elapsed);
    const socket = platform.dial(url, options, {
      ...handlers,
      open: (headers) => (debts.delete('handshake'), handlers.open(headers)),
      text: (frame) => (debts.delete(idOf(frame)), handlers.text(frame)),
      pong: (payload) => (debts.delete(String(payload)), handlers.pong(payload)),
    });
    const [sendText, ping, terminate] = [socket.sendText, socket.ping, socket.terminate];
    return Object.assign(socket, {
      sendText: (frame: string) => (note(idOf(frame), frame), sendText.call(socket, frame)),
      ping: (payload: Uint8Array) => (note(String(Buffer.from(payload)), 'ping'), ping.call(socket, payload)),
      terminate: () => (debts.clear(), terminate.call(socket)),
    });
  };
  return { dial, dials, sent, isWaiting: () => owed.size > 0 };
}

/**
 * An emulator and sessions on one simulated clock, over real sockets. The sessions have the product's
 * defaults. Answers take no simulated time, so `dials` and `sent` hold exact moments, counted from 0.
 */
export async function simulation(server: EmulatorOptions = {}) {
  const clock = new SteppedClock();
  const emulator = await startEmulator({ clock, ...server });
  defer(() => emulator.close());
  const busy: (() => boolean)[] = [];

  /** Waits until the server has answered all that was sent. */
  async function settle() {
    do await turn();
    while (busy.some((isBusy) => isBusy()));
  }

  /** Lets time pass, and the network catch up after every timer. */
  async function run(duration: number) {
    const limit = clock.now() + duration;
    do await settle();
    while (clock.step(limit));
  }

  function addSession(client: SessionOptions = {}) {
    const { dial, dials, sent, isWaiting } = tapDial(clock);
    const machine = createSessionMachine({ ...emulator.options, clock, ...client });
    const actor = createActor(machine.provide({ actors: { socket: fromSocket(dial) } }), { clock }).start();
    const session = sessionOf(actor);
    defer(() => actor.stop());
    // A lookup that waits for the pacer looks like one under way, so such tests use a fixed endpoint.
    busy.push(() => isWaiting() || session.state === 'balancerLookup');
    return { session, dials, sent };
  }

  return { clock, emulator, settle, run, addSession };
}

export async function initialize(session: Session, emulator: Emulator) {
  await session.connect();
  await session.initialize({ apiKey: emulator.apiKey, clientId: CLIENT_ID });
}

/** Initializes, authorizes and subscribes: three packets in the flat dialect, two in the envelope. */
export async function signIn(session: Session, emulator: Emulator, as: 'license' | 'account' = 'license') {
  const { license, login, password } = emulator.sample;
  await initialize(session, emulator);
  await (as === 'license'
    ? session.authorizeByLicense(license)
    : session.authorizeByCredentials({ login, password }));
  await session.setPanelEventsSubscription(true);
}

/** A simulation with one session, signed in at moment 0. */
export async function simulated(server?: EmulatorOptions, client?: SessionOptions, as?: 'account') {
  const world = await simulation(server);
  const user = world.addSession(client);
  await signIn(user.session, world.emulator, as);
  return { ...world, ...user };
}
