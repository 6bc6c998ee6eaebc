// The server gives each user a note with their own letter, so a copy shows whose it is.
import { NOTE, noteFor, USERS } from '../rig/users.js';
import { Violation } from '../rig/world.js';

function read(device, options) {
  const { world, history, current } = device;
  const mark = history.step();
  // With nothing decided since the last read, its copy must still be there.
  const last = device.calls.all.findLast(({ name, outcome }) => name === 'getVariable' && outcome === 'ok');
  const isKept = () =>
    !options?.fresh &&
    device.isPlain &&
    (last?.instance === current || (last && device.remembers)) &&
    history.decisions.every(
      ({ made, kind, answered }) => (kind === 'denial' ? made : answered) < last.mark,
    ) &&
    world.ledger.arrivals.every(
      ({ says, number }) => number < last.firstWord || ['granted', 'confirmed', undefined].includes(says),
    );
  const wasActive = current.licensing.status === 'active';

  async function judge(licensing, { signal }) {
    try {
      const note = await licensing.getVariable(NOTE, { ...options, signal });
      // A lock can fall between a promise's resolution and its handler.
      const readers = [licensing.status === 'active' && current.user, wasActive && current.lastIn];
      if (!readers.some((user) => note === noteFor(user)))
        world.report(
          new Violation('No copy is served to a locked user or to another one', `${note}, in ${current}`),
        );
    } catch (error) {
      if (wasActive && licensing.status === 'active' && !signal.aborted && !current.isClosing && isKept())
        world.report(new Violation('What was read once is there in an outage', error.message));
      throw error;
    }
  }
  device.call('getVariable', judge, { mark });
}

export const copyMoves = {
  'the reply to each read takes 3 s': ({ faults }) => faults.delay(3_000, 'getVariable'),
  'the app reads the note': (_world, device) => read(device),
  'the app reads the note afresh': (_world, device) => read(device, { fresh: true }),
};

/** A rule about the cache that is broken unless time mends it. */
export function leftoverIn({ storage, instances, history, release, isDivided }) {
  if (storage.copies.size === 0 || isDivided) return undefined;
  const acts = history.standing;
  if (acts.every(({ kind, saved }) => kind === 'signOut' && saved))
    return new Violation('A sign-out erases the copies');
  const texts = [...storage.copies.values()].map((bytes) => Buffer.from(bytes).toString());
  const owner = USERS.find((user) => texts.some((text) => text.includes(noteFor(user))));
  const isActive = instances.some(({ licensing }) => licensing.status === 'active');
  if (owner && isActive && (release.hasCipher || instances.every(({ user }) => user !== owner)))
    return new Violation('No copy is left in the clear, or for an earlier user', owner);
  return undefined;
}
