// The envelope's "header, then bytes". The headers carry an id that nobody waits for, so only the pairing counts.
import { framesMachine } from '../../machines/index.js';
import { soloChart } from './rig/model.js';

const SIZE = 5;

const header = (size) => `{"type":8,"payload":{"id":999,"binary_data":true,"chunk_size":${size}}}`;

function violate(world) {
  world.wire.push('close 1000');
  world.events.push('shutdown null protocol_error');
  world.isOpen = false;
}

function frame(data, cueOf, effect) {
  return {
    when: ({ isOpen }) => isOpen,
    act: ({ puppet }) => puppet.link.send(data),
    expect(world) {
      world.cues.push({ type: cueOf(world) });
      effect(world);
    },
  };
}

const moves = {
  // Unknown: whether other text can fall between a header and its bytes. It is tolerated.
  'a panel event comes': frame(
    '{"type":18,"payload":{"id":18446744073709551615,"event_type":3}}',
    () => 'packet',
    (world) => world.events.push('panel 3'),
  ),
  'a header announces bytes': frame(
    header(SIZE),
    () => 'header',
    (world) => (world.owed ? violate(world) : (world.owed = SIZE)),
  ),
  // "With chunk_size 0 no binary message follows."
  'a header announces none': frame(
    header(0),
    () => 'header.empty',
    (world) => world.owed && violate(world),
  ),
  // "One binary message of exactly N bytes."
  ...Object.fromEntries(
    [0, SIZE - 1, SIZE, SIZE + 1].map((size) => [
      `${size} bytes come`,
      frame(
        new Uint8Array(size),
        ({ owed }) => (owed === size ? 'bytes' : 'bytes.unexpected'),
        (world) => (world.owed === size ? (world.owed = null) : violate(world)),
      ),
    ]),
  ),
};

export const framesModel = {
  name: 'headers and bytes',
  dialect: 'envelope',
  async prepare(scene) {
    scene.session.connect().catch(() => {});
    await scene.open();
    await scene.drain();
  },
  charts: soloChart(framesMachine),
  world: { isOpen: true, owed: null },
  key: ({ isOpen, owed }) => [isOpen, owed],
  view: ({ isOpen }) => ({ sockets: Number(isOpen), state: isOpen ? 'awaitingInit' : 'closed' }),
  moves,
  context: ({ last }) => last,
  /** One more whole chunk shows whether the client still agrees about what is owed. */
  ending({ isOpen, owed }, move) {
    if (!isOpen) return;
    if (owed) move(`${SIZE} bytes come`);
    move('a header announces bytes');
    move(`${SIZE} bytes come`);
  },
};
