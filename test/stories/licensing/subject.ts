import {
  any,
  atOnce,
  inRow,
  maybe,
  scenesAround,
  several,
  time,
  trouble,
  vendor,
  weighted,
} from '../rig/plot.js';
import { worldMoves } from '../rig/world-moves.js';
import { LicensedApp } from './app.js';

const HOUR = 3_600_000;

const commands = {
  'the user activates as A': (_world, app) => app.activate('A'),
  'the user activates as B': (_world, app) => app.activate('B'),
  'the user enters a wrong key': (_world, app) => app.activate('nobody'),
  'the user signs out': (_world, app) => app.signOut(),
  'the app refreshes': (_world, app) => app.refresh(),
  'the app asks for the session': (_world, app) => app.askForSession(),
  'the app aborts its last call': (_world, app) => app.calls.abortLast(),
};

const restarts = {
  'the app restarts': (_world, app) => app.restart(),
  'the app crashes and restarts': (_world, app) => app.restart({ isCrash: true }),
  'the app restarts after 4 min': (_world, app) => app.restart({ after: 240_000 }),
  'the app restarts with its clock an hour slow': (_world, app) => app.restart({ clockError: -HOUR }),
  'the app restarts with its clock an hour fast': (_world, app) => app.restart({ clockError: HOUR }),
  'the app restarts with its clock right': (_world, app) => app.restart({ clockError: 0 }),
};

const command = any(commands, 'the user activates as A', 'the app refreshes');
const restart = any(restarts, 'the app restarts', 'the app crashes and restarts');
const act = weighted([3, command], [1, inRow(command, atOnce(several(command, 1, 2)))], [4, restart]);

/** Stories of `createLicensing`, through many runs of one application. */
export const licensing = {
  choices: {
    offlineFor: [300_000, 300_000, 60_000, 0],
    rechecks: ['at each start', 'at each start', 'after half the allowance'],
    hasCipher: [true, true, false],
    resume: [false, false, true],
    grace: [120_000, 120_000, 20_000, 0],
    heartbeat: [false, true],
    paced: [false, false, false, true],
    balanced: [false, false, false, true],
    inspected: [false, false, false, false, false, true],
  },
  moves: { ...worldMoves, ...commands, ...restarts },
  plot: inRow(
    weighted([6, inRow()], [1, inRow(maybe(vendor), trouble)]),
    any('the user activates as A'),
    several(
      weighted(
        [4, scenesAround(act, restart)],
        [1, inRow(maybe(vendor), any('the service goes down'), maybe(vendor), restart, time)],
      ),
      1,
      5,
    ),
  ),
  start: (world) => new LicensedApp(world).launch(),
};
