import { themesOf } from '../rig/themes.js';
import { ownerMoves } from './owner-moves.js';
import { firstWorld, isLive, view } from './rules.js';
import { LinkScene } from './scene.js';
import { serverMoves } from './server-moves.js';

/** The server answers a close frame at once, except while the link itself is waiting for that. */
function withPromptClose([name, { when, act, expect }]) {
  async function actAndClose(scene, before, after) {
    const { puppet } = scene;
    const { link } = puppet;
    puppet.answersClose = after.state !== 'closing';
    await act(scene, before, after);
    if (before.state === 'closing' && /halted|reconnecting|rateLimited/.test(after.state)) link.close(1000);
  }
  const mayCome = ({ isNew, isSpent }) => !isSpent && (!isNew || name.startsWith('the owner checks'));
  return [name, { when: (world) => mayCome(world) && when(world), act: actAndClose, expect }];
}

const theme = themesOf({
  subjects: ['link'],
  start: LinkScene.start,
  world: firstWorld,
  key: (world) => [world.isSpent, ...Object.keys(firstWorld).map((name) => world[name])],
  context: (world) => `${view(world).state} ${world.kept}`,
  view,
  settle(world) {
    world.isNew = false;
    if (!isLive(world))
      Object.assign(world, { isOverruled: false, isQuestioning: false, isUsed: false, denial: null });
    world.isOvertaken &&= world.isQuestioning;
  },
  moves: Object.fromEntries(Object.entries({ ...ownerMoves, ...serverMoves }).map(withPromptClose)),
});

const ATTEMPT = /owner checks|server|dial|account|login|password|quota|panel|drops|too long|stops/;

const CONNECTED = ['the owner checks', 'the server accepts and initializes', 'the server authorizes'];

/** For what shows only after more moves than the search would make. */
const story = (name, moves, world = {}) => theme(name, /^$/, { opening: [...CONNECTED, ...moves], world });

export const linkModels = [
  theme("the remembered user's link", /^(?!the app calls)/),
  theme(
    "the app's calls on a link",
    /checks$|accepts|authorizes|call|drops|502|429|redial|4100|releases|for good|(backoff|block) ends/,
  ),
  theme("an activation's link", ATTEMPT, { world: { trial: 'activate' } }),
  theme("a sign-up's link", /checks$|accepts|account|login|password|authorizes|quota|drops|too long/, {
    world: { trial: 'signUp', isAccount: true },
  }),
  story('a session that is taken again', [
    'the session goes unused',
    'the app takes the session',
    'the session goes unused',
  ]),
  story('a heartbeat that good news puts off', [
    'the panel pauses the license',
    'the session goes unused',
    'the panel unpauses the license',
    'the heartbeat is due',
  ]),
  story('a session that outlasts a block', [
    'the server closes for its rate limit',
    'the block ends',
    'the owner checks',
    'the redial restores the user',
  ]),
  ...[['the server authorizes'], ['the server refuses the earlier id too', ...CONNECTED]].map((moves) =>
    theme(`a device with an earlier id, when ${moves[0]}`, /^$/, {
      world: { hasEarlierId: true },
      opening: [
        ...CONNECTED.slice(0, 2),
        'the server refuses the device, and the link tries its earlier id',
        ...moves,
      ],
    }),
  ),
  theme("an account's time that ends after the session's grace", /^$/, {
    world: { trial: 'signUp', isAccount: true, grace: 0 },
    opening: [
      ...CONNECTED.slice(0, 2),
      'the account is created',
      'the server authorizes an account that has license time',
      "the panel raises a doubt, and then says that the account's time is up",
    ],
  }),
  ...['the connection drops', 'the server closes for its rate limit'].map((end) =>
    story(
      `a call in a crowd, after ${end}`,
      [
        'the owner asks about the user',
        end,
        'the app calls',
        "the app's call cuts the wait for the neighbours short",
        'the owner checks',
        'the redial restores the user',
        "the app's call is answered",
      ],
      { isCrowded: true },
    ),
  ),
];
