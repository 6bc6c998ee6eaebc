// The least that licensing on XState must do: load it, run a small chart and read one file.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

// This is quicker than importing it.
const { createActor, createMachine } = createRequire(import.meta.url)('xstate');

const chart = createMachine({
  initial: 'checking',
  states: { checking: { on: { read: 'active' } }, active: {} },
});
const actor = createActor(chart).start();
await readFile(new URL(import.meta.url));
actor.send({ type: 'read' });
process.stdout.write(actor.getSnapshot().value);
