// The session and entitlement charts. All moves at once make too large a graph, so each model takes a theme.
import { LifecycleCharts } from '../../../src/testing/lifecycle-charts.js';
import { BACKOFF } from '../rig/scene.js';
import { appMoves } from './app-moves.js';
import { linkMoves } from './link-moves.js';
import { replyMoves } from './reply-moves.js';
import { userMoves } from './user-moves.js';
import { initialWorld, isDown, isReady, keyOf, viewOf } from './world.js';

const moves = { ...appMoves, ...linkMoves, ...replyMoves, ...userMoves };
const matching = (...patterns) => Object.keys(moves).filter((name) => patterns.some((it) => it.test(name)));

export const GOING_WELL =
  /gets OK$|names a node|node accepts|backoff passes|block runs out|answers the close/;
const GOOD_MOVES = matching(GOING_WELL);
const CONNECTED = ['the app connects', 'the balancer names a node', 'the node accepts'];
const INITIALIZED = [...CONNECTED, 'the app initializes', 'initialize gets OK'];
export const SUBSCRIBED = [...INITIALIZED, 'the app subscribes', 'subscribe gets OK'];
export const AUTHORIZED = [...SUBSCRIBED, 'the app authorizes', 'authorizeByLicense gets OK'];

export const ACCOUNT = [...SUBSCRIBED, 'the app signs in to an account', 'authorizeByCredentials gets OK'];

/** These bring out what the session remembers: the terms behind a pause, a grace left running, what to replay. */
const LAST_MOVES = [
  ['the panel unpauses the license', (world) => world.entitlement === 'paused'],
  ['the link holds for as long as the grace', (world) => world.entitlement === 'valid'],
  ['the server closes with 4000', isReady],
  ['the app shuts down', (world) => !isDown(world)],
];

function ending(start, move) {
  let world = start;
  const nextGoodMove = () => GOOD_MOVES.find((name) => moves[name].when(world));
  const goOnWell = () => {
    while (nextGoodMove()) world = move(nextGoodMove());
  };
  for (const [name, isTelling] of LAST_MOVES) {
    goOnWell();
    if (isTelling(world) && moves[name].when(world)) world = move(name);
  }
  goOnWell();
}

export function lifecycleModel(
  name,
  { attempts = 1, hasFixedEndpoint = false, mayResume = true, isScripted = false, opening, explore = [] },
) {
  return {
    name,
    options: ({ puppet }) => ({
      reconnect: { attempts, minDelay: BACKOFF, maxDelay: BACKOFF },
      resume: mayResume,
      ...(hasFixedEndpoint && { endpoint: puppet.url('ws', 'node') }),
    }),
    charts: LifecycleCharts.start({
      attempts,
      resume: mayResume,
      endpoint: hasFixedEndpoint ? 'node' : null,
    }),
    world: initialWorld({ attempts, hasFixedEndpoint, mayResume, isScripted }),
    key: keyOf,
    view: viewOf,
    viewOfCharts: ({ session, entitlement }) => ({
      state: session.state.split('.').at(-1),
      entitlement: entitlement.state.split('.')[0],
    }),
    moves,
    opening,
    explore: matching(GOING_WELL, ...explore),
    ending,
  };
}

export const lifecycleModels = [
  lifecycleModel('starting and stopping', {
    attempts: 2,
    explore: [
      /app (connects|resumes|shuts|initializes)/,
      /balancer|node|link (breaks|holds for 30)|server|online|15 s|close goes/,
    ],
  }),
  lifecycleModel('a fixed endpoint without resumption', {
    hasFixedEndpoint: true,
    mayResume: false,
    explore: [/app (connects|shuts|initializes)/, /link breaks|503/],
  }),
  lifecycleModel('no redials', { attempts: 0, opening: AUTHORIZED, explore: [/link breaks|closes with/] }),
  lifecycleModel('a dead node', {
    attempts: 5,
    opening: AUTHORIZED,
    explore: [/link breaks|HTTP|no node|holds for 30/],
  }),
  lifecycleModel('calls across a broken link', {
    attempts: 2,
    opening: INITIALIZED,
    explore: [/app (authorizes|logs|reads|aborts|subscribes|shuts)/, /link breaks|503|4401|VariableNotFound/],
  }),
  lifecycleModel('refusals', {
    attempts: 2,
    opening: CONNECTED,
    explore: [/app (initializes|authorizes)/, /^(initialize|authorizeByLicense) gets/, /4000/],
  }),
  lifecycleModel('a license and the panel', {
    attempts: 1,
    opening: AUTHORIZED,
    explore: [
      /panel (un)?pauses|panel (deletes|blacklists|says)|expiry (draws near|passes)$|grace runs/,
      /app authorizes|link breaks|4401/,
      /License gets (OK|License|NotAuth)/,
    ],
  }),
  lifecycleModel('a logout and the panel', {
    opening: AUTHORIZED,
    explore: [/app (logs|aborts)|link breaks|4401|panel (blacklists|sends|announces)/],
  }),
  lifecycleModel('an account', {
    attempts: 2,
    opening: ACCOUNT,
    explore: [
      /time ran out|unknown license|expiry|last minute|grace runs|link breaks|4401|app logs/,
      /Account gets/,
    ],
  }),
];
