import fc from 'fast-check';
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
import { each, worldMoves } from '../rig/world-moves.js';
import { accountMoves } from './account-moves.js';
import { calmMoves } from './calm-moves.js';
import { copyMoves } from './copy-moves.js';
import { Device } from './device.js';
import { briefFaults, lastingFaults, storageMoves } from './storage-moves.js';

const HOUR = 3_600_000;

const commands = {
  'the user activates as A': (_world, device) => device.activate('A'),
  'the user activates as B': (_world, device) => device.activate('B'),
  'the user enters a wrong key': (_world, device) => device.activate('nobody'),
  'the user signs out': (_world, device) => device.signOut(),
  'the app refreshes': (_world, device) => device.call('refresh', (licensing) => licensing.refresh()),
  'the app asks for the session': (_world, device) =>
    device.call('session', (licensing) => licensing.session()),
  'the app aborts its last call': (_world, device) => device.calls.abortLast(),
};

const restarts = each(
  {
    restarts: {},
    'crashes and restarts': { isKill: true },
    'restarts after 4 min': { after: 240_000 },
    'restarts with its clock an hour slow': { clockError: -HOUR },
    'restarts with its clock an hour fast': { clockError: HOUR },
    'restarts with its clock 4 min fast': { clockError: 240_000 },
    'restarts with its clock right': { clockError: 0 },
  },
  (verb, how) => ({ [`the app ${verb}`]: (_world, device) => device.restart(how) }),
);

const updates = {
  'an update adds a cipher': (_world, device) => device.update({ hasCipher: true }),
  'an update brings a new API key': (_world, device) => device.update({ apiKey: 'SECRET-api-key-111111' }),
};

const turnBy =
  (steps) =>
  ({ setting }, device) =>
    (device.slot = (device.slot + steps + setting.instances) % setting.instances);

const instanceMoves = {
  'the user turns to the next instance': turnBy(1),
  'the user turns back': turnBy(-1),
  'the app exits': (_world, device) => device.quit(),
  'the app is killed': (_world, device) => device.quit({ isKill: true }),
  'the link breaks here': (_world, device) => device.cutLinks(device.current),
};

const next = any('the user turns to the next instance');
const turn = any(instanceMoves, 'the user turns to the next instance', 'the user turns back');
const command = weighted(
  [4, any(commands, 'the user activates as A', 'the app refreshes')],
  [1, any(accountMoves, copyMoves)],
);
const restart = weighted(
  [12, any(restarts, 'the app restarts', 'the app crashes and restarts')],
  [1, any(updates)],
);
const act = inRow(
  maybe(turn),
  weighted([3, command], [1, inRow(command, atOnce(several(command, 1, 2)))], [4, restart]),
);
const fault = weighted(
  [3, any(lastingFaults)],
  [3, any(briefFaults)],
  [2, any('the store fails', 'the cipher fails', 'the disk is full', 'reads are stale')],
);
const delay = any(
  'the next save hangs',
  'the next load hangs',
  'the next encrypt hangs',
  'the store is slow here',
  'reads are stale here',
);
const mended = any('storage works again');
const denial = any('the vendor pauses A', 'the vendor blacklists A', 'the vendor resets the client id of A');
const decision = weighted(
  [3, any('the user signs out')],
  [2, any('the user activates as A', 'the user activates as B')],
  [3, denial],
  [1, vendor],
);
const outage = any('the service goes down');
const lastWords = inRow(maybe(mended), maybe(time), maybe(outage), maybe(next), maybe(restart));

/** Storage goes wrong, a decision or a start runs into that, and another instance or a later start shows the result. */
const storageScene = fc.oneof(
  inRow(fault, maybe(turn), decision, maybe(time), lastWords),
  inRow(
    fault,
    fc.oneof(decision, denial),
    maybe(mended),
    any('45 s pass'),
    any('5 s pass'),
    maybe(next),
    any('the app crashes and restarts'),
  ),
  inRow(maybe(decision), fault, restart, maybe(decision), maybe(time), mended),
  inRow(maybe(fault), decision, fc.oneof(inRow(next, decision), atOnce(inRow(next, decision))), lastWords),
  // One instance is in the middle of a save while another decides.
  inRow(delay, fc.oneof(any('the app refreshes', 'the link breaks here'), time), next, decision, lastWords),
  // One instance does not hear what another hears.
  inRow(maybe(any('the link goes silent')), next, restart, maybe(turn), maybe(fault), decision, lastWords),
);

const read = any('the app reads the note', 'the app reads the note', 'the app reads the note afresh');
const slowNote = any(
  'the reply to each read takes 3 s',
  'the cache is slow',
  'the cache hangs',
  'the cache fails',
  'the cipher is slow',
);

/** A note is read before something changes, or while it does, and again afterwards. */
const copyScene = inRow(
  maybe(read),
  maybe(inRow(slowNote, maybe(time), read)),
  maybe(next),
  fc.oneof(decision, atOnce(decision), outage, inRow(fault, decision)),
  maybe(fc.oneof(restart, time, next)),
  fc.oneof(read, atOnce(read)),
);

const moves = {
  ...worldMoves,
  'every fault ends': (_world, device) => device.mend(),
  ...storageMoves,
  ...commands,
  ...restarts,
  ...updates,
  ...instanceMoves,
  ...accountMoves,
  ...calmMoves,
  ...copyMoves,
};

/** Stories of `createLicensing`, through many runs of up to four instances that share a store. */
export const licensing = {
  choices: {
    instances: [1, 1, 1, 2, 2, 2, 3, 4],
    swaps: [false, true],
    notices: ['none', 'to the others', 'to all'],
    noticeDelay: [0, 5, 1_500],
    offlineFor: [300_000, 300_000, 60_000, 0],
    rechecks: ['at each start', 'at each start', 'after half the allowance'],
    stayConnected: [true, true, false],
    configured: [false, false, false, true],
    hasCipher: [true, true, false],
    resume: [false, false, true],
    grace: [120_000, 120_000, 20_000, 0],
    heartbeat: [false, true, true],
    paced: [false, false, false, true],
    balanced: [false, false, false, true],
    inspected: [false, ...Array(14).fill(false), true],
    signsInAgain: [false, false, true],
  },
  moves: each(moves, (name, move) => ({
    [name]: (world, device) => (device.noteMove(), move(world, device)),
  })),
  plot: inRow(
    weighted([6, inRow()], [1, inRow(maybe(vendor), trouble)], [1, fault]),
    any('the user activates as A'),
    several(
      weighted(
        [4, scenesAround(act, restart)],
        [1, inRow(maybe(vendor), outage, maybe(vendor), restart, time)],
        [5, storageScene],
        [2, copyScene],
        [1, any(calmMoves)],
        [1, inRow(maybe(vendor), maybe(trouble), any(accountMoves), maybe(time))],
      ),
      1,
      4,
    ),
  ),
  start(world) {
    const device = new Device(world);
    for (let slot = 0; slot < world.setting.instances; slot++) device.launch(slot);
    return device;
  },
};
