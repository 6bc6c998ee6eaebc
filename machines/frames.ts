import { setup } from 'xstate';

export type FramesEventType =
  /** A packet that announces no bytes. */
  | 'packet'
  /** A header with `chunk_size` above 0. */
  | 'header'
  /** A header with `chunk_size` 0. */
  | 'header.empty'
  /** A binary message of the announced length. */
  | 'bytes'
  /** A binary message of any other length, or one that nobody announced. */
  | 'bytes.unexpected';

/** The frame reader steps this chart and carries out these actions itself. */
const actions = {
  deliverPacket: (): void => {},
  keepHeader: (): void => {},
  deliverChunk: (): void => {},
  failLink: (): void => {},
};

export type FramesAction = keyof typeof actions;

/** Pairs each header with the binary message that follows it. One runs for each socket. */
export const framesMachine = setup({
  types: { events: {} as { type: FramesEventType } },
  actions,
}).createMachine({
  id: 'frames',
  description: 'Pairs each header with the binary message that follows it.',
  initial: 'expectingText',
  states: {
    expectingText: {
      description: 'No bytes are owed.',
      on: {
        packet: { actions: 'deliverPacket' },
        header: { target: 'expectingBinary', actions: 'keepHeader' },
        'header.empty': { actions: 'deliverPacket' },
        'bytes.unexpected': 'violated',
      },
    },
    expectingBinary: {
      description:
        'A header announced bytes. Replies and panel events may come first, another header may not.',
      on: {
        packet: { actions: 'deliverPacket' },
        bytes: { target: 'expectingText', actions: 'deliverChunk' },
        header: 'violated',
        'header.empty': 'violated',
        'bytes.unexpected': 'violated',
      },
    },
    violated: {
      description: 'Bytes can no longer be matched to their request, so the session ends.',
      type: 'final',
      entry: 'failLink',
    },
  },
});
