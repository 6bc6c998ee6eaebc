import { themesOf } from '../rig/themes.js';
import { appMoves } from './app-moves.js';
import { moves } from './moves.js';
import { firstWorld, settle, view } from './rules.js';
import { LicensingScene } from './scene.js';

/** While the clock is wrong, the rules about a record's age say nothing. Nor do they after a move that `isLast`. */
function withinRules([name, { when, ...move }]) {
  const mayCome = ({ doubt, isLast }) => !isLast && (!doubt || name === 'the clock is put right');
  return [name, { ...move, when: (world) => mayCome(world) && when(world) }];
}

const DECIDING = 'state verdict age doubt isLast link staysOpen use leader trial engine call'.split(' ');

const theme = themesOf({
  subjects: ['licensing'],
  start: LicensingScene.start,
  world: firstWorld,
  key: (world) => [
    ...DECIDING.map((name) => world[name]),
    [world.foreign, world.isUnconfirmed, world.state === 'signedOut' && world.problem].map(Boolean),
    /typed|account/.exec(world.user)?.[0],
  ],
  context: ({ state, trial, link, age, leader }) =>
    trial ?? [state, !!link, state === 'offline.waiting' && age, state === 'checking' && leader],
  view,
  settle,
  moves: Object.fromEntries(Object.entries({ ...moves, ...appMoves }).map(withinRules)),
});

export const licensingModels = [
  theme(
    'the remembered license',
    /^the store (?!has an acc|tells)|server|answer|vendor|link|minute|sleeps|clock|wait|page|another run|refreshes|signs out|closes/,
  ),
  theme('a stored block', /tells of|lost|wait/),
  theme('activations', /empty|account|activat|signs|redeems|closes/),
  theme('the session', /recent|spent record|confirms the|announces|resets|lost|wait|the session/),
  theme(
    'hanging up after each check',
    /older|confirms the|announces|lost|past recheck|wait|refreshes|the session|app activates|succeeds/,
    { world: { staysConnected: false } },
  ),
  theme('a session that is asked for in an outage, and would otherwise hang up', /^$/, {
    world: { staysConnected: false },
    opening: [
      'the store has an older record',
      'the link is lost',
      'the app asks for the session',
      'the server confirms the user',
    ],
  }),
  theme(
    'a key from configuration',
    /empty|recent|account|first look|keychain|confirms the|revokes|resets|lost|wait|another key/,
    { world: { configured: 'first' } },
  ),
  theme('loading the engine', /empty|older|spent record|engine|wait|app activates|aborts|closes/, {
    world: { holdsEngine: true },
  }),
  theme(
    'following another tab',
    /older|has a pause|another tab|confirms the|announces|lost|minute|past offlineFor|clock|page|refreshes|stores (a pause|an OK)/,
  ),
];
