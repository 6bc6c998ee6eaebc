// The least that any client on XState must add to the bare script: load it, and run a chart of one state.
import { createActor, createMachine } from 'xstate';

createActor(createMachine({})).start();
await import('./start-bare.mjs');
