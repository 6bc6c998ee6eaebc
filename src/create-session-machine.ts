import { assign } from 'xstate';
import { entitlementMachine } from '../machines/entitlement.js';
import { backoffDelay } from '../machines/recovery-rules.js';
import { Sealed } from '../machines/sealed.js';
import { sessionMachine } from '../machines/session.js';
import { alarm } from './actors/alarm.js';
import { dispatch } from './actors/dispatch.js';
import { heartbeat } from './actors/heartbeat.js';
import { lookup } from './actors/lookup.js';
import { network } from './actors/network.js';
import { replay } from './actors/replay.js';
import { createRuntime } from './actors/runtime.js';
import type { Settings } from './actors/settings.js';
import { fromSocket } from './actors/socket.js';
import type { SessionActor } from './actors/surroundings.js';
import { verifier } from './actors/verifier.js';
import { settingsOf, type SessionOptions } from './options.js';
import { platform } from './transport/platform.js';

export type SessionMachine = typeof sessionMachine;

/**
 * The session chart, wired to the network. Each actor made from it is a session of its own.
 *
 * ```ts
 * const actor = createActor(createSessionMachine()).start();
 * actor.send({ type: 'connect' });
 * actor.send(callEvent('initialize', [{ apiKey, clientId }]));
 * ```
 */
export function createSessionMachine(options?: SessionOptions): SessionMachine {
  return wireMachine(settingsOf(options));
}

export function wireMachine(settings: Settings): SessionMachine {
  return sessionMachine.provide({
    actions: {
      equip: assign(({ self }) => ({
        policy: settings.policy,
        runtime: new Sealed(createRuntime(self as SessionActor, settings)),
      })),
    },
    actors: {
      entitlement: entitlementMachine.provide({ actors: { alarm } }),
      socket: fromSocket(platform.dial),
      dispatch,
      heartbeat,
      lookup,
      network,
      replay,
      verifier,
    },
    delays: { backoff: ({ context }) => backoffDelay(context, Math.random()) },
  });
}
