import type { Session } from '../../src/index.js';
import { nextEvent } from '../support/harness.js';
import {
  holdsLookups,
  neverUpgrades,
  offersResumption,
  type Behaviour,
  type ScriptedServer,
  type Stage,
} from '../support/scripted-server.js';

interface Route {
  /** The value of `session.state` at the end. */
  readonly state: string;
  /** Where the route starts. */
  readonly stage: Stage;
  readonly behaviours?: Behaviour[];
  /** The first wait before a redial. */
  readonly minDelay?: number;
  /** What the server does to a session at that stage, or has seen of it, by the end. */
  serve?(server: ScriptedServer): unknown;
}

const HOUR = 3_600_000;

function breakLink(server: ScriptedServer, ...behaviours: Behaviour[]) {
  server.behaviours = behaviours;
  server.peer.tcp.destroy();
}

/** A way into each state in which a session can rest. A route from `idle` needs a `connect()` unless it ends there. */
export const ROUTES: Record<string, Route> = {
  idle: { state: 'idle', stage: 'idle' },
  'looking up': {
    state: 'balancerLookup',
    stage: 'idle',
    behaviours: [holdsLookups],
    serve: (server) => server.until(() => server.lookups.length),
  },
  dialling: {
    state: 'connecting',
    stage: 'idle',
    behaviours: [neverUpgrades],
    serve: (server) => server.until(() => server.handshakes.length),
  },
  'awaiting initialize': { state: 'awaitingInit', stage: 'connected' },
  initialized: { state: 'initialized', stage: 'initialized' },
  authorized: { state: 'authorized', stage: 'license' },
  'backing off': { state: 'backingOff', stage: 'license', minDelay: HOUR, serve: breakLink },
  'dialling to resume': {
    state: 'resuming',
    stage: 'license',
    behaviours: [offersResumption],
    serve: (server) => (breakLink(server, neverUpgrades), server.until(() => server.handshakes.length === 2)),
  },
  'proving a resumption': {
    state: 'resuming',
    stage: 'license',
    behaviours: [offersResumption],
    serve: (server) => (breakLink(server), server.next()),
  },
  'starting over': {
    state: 'awaitingInit',
    stage: 'license',
    serve: (server) => (breakLink(server), server.next()),
  },
};

export async function reach(session: Session, state: string) {
  if (session.state !== state) await nextEvent(session, 'state', (entered) => entered === state);
}
