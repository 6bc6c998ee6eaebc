import { any, atOnce, inRow, maybe, scenesAround, several, trouble, vendor, weighted } from '../rig/plot.js';
import { each, worldMoves } from '../rig/world-moves.js';
import { SessionApp } from './app.js';

const commands = {
  'the app signs in as A': (_world, app) => app.signIn('A'),
  'the app signs in as B': (_world, app) => app.signIn('B'),
  'the app logs out': (_world, app) => app.logOut(),
  'the app asks about the user': (_world, app) => app.ask(),
  'the app reads': (_world, app) => app.mark('read'),
  'the app writes': (_world, app) => app.mark('write'),
  'the app aborts its last call': (_world, app) => app.calls.abortLast(),
};

const upheavals = {
  'the app connects': (_world, app) => app.open(undefined),
  'the app shuts down': (_world, app) => app.shutDown(),
  'the app is reloaded from a snapshot': (_world, app) => app.reload(),
  ...each({ 'its ticket': 0, 'an older ticket': 1 }, (ticket, age) => ({
    [`the app crashes, and opens as A with ${ticket}`]: (_world, app) => app.crash('A', age),
    [`the app crashes, and opens as B with ${ticket}`]: (_world, app) => app.crash('B', age),
  })),
};

const command = any(commands, 'the app signs in as A', 'the app logs out');
const signIn = any('the app signs in as A', 'the app signs in as A', 'the app signs in as B');
const act = weighted(
  [4, command],
  [2, inRow(command, atOnce(several(command, 1, 3)))],
  [2, inRow(any('the app logs out'), atOnce(inRow(signIn, several(command, 0, 2))))],
  [2, any(upheavals)],
);

/** Stories of a `Session`. */
export const sessions = {
  choices: {
    resume: [true, true, true, false],
    grace: [120_000, 20_000],
    heartbeat: [false, true],
    paced: [false, false, false, true],
    balanced: [false, false, false, true],
    inspected: [false, false, false, false, false, true],
  },
  moves: { ...worldMoves, ...commands, ...upheavals },
  plot: inRow(
    weighted([6, inRow()], [1, inRow(maybe(vendor), trouble)]),
    weighted([3, any('the app signs in as A')], [1, any('the app connects')]),
    several(scenesAround(act, any(upheavals)), 1, 5),
    // This one is slow, and so it is rare.
    weighted(
      [99, inRow()],
      [1, inRow(any('the link breaks 33 times'), maybe(any('the server closes, echoing the first secret')))],
    ),
  ),
  start: (world) => new SessionApp(world),
};
