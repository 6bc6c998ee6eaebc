import type { Emulator } from '../../src/emulator/index.js';
import type { Session } from '../../src/index.js';
import { nextEvent } from '../support/harness.js';

interface Scene {
  readonly emulator: Emulator;
  readonly session: Session;
}

/** Cuts the link, and resolves when the session has noticed. */
export function cut({ emulator, session }: Scene) {
  const noticed = nextEvent(session, 'reconnecting');
  emulator.faults.drop();
  return noticed;
}

/** Cuts the link and refuses every redial. Resolves with a function that ends the outage. */
export async function outage(scene: Scene) {
  const lift = scene.emulator.faults.refuseHandshakes(503);
  await cut(scene);
  return lift;
}

/** Breaks the link, by default with a cut, and resolves with the `reconnected` event. For real clocks. */
export function recovery({ emulator, session }: Scene, breakLink = () => emulator.faults.drop()) {
  const reconnected = nextEvent(session, 'reconnected');
  breakLink();
  return reconnected;
}

/** What reached the emulator, in order and in a word each. */
export function story(emulator: Emulator) {
  return emulator.received
    .filter(({ kind }) => kind !== 'close')
    .map((entry) => {
      if (entry.kind === 'handshake') return entry.resumeId ? 'resume' : 'dial';
      return entry.kind === 'packet' ? entry.operation : entry.kind;
    });
}
