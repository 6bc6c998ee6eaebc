import { fromPromise, setup } from 'xstate';
import { entitlementMachine } from '../entitlement/chart.js';
import type { Sealed } from '../sealed.js';
import type { ServerNode, SessionContext, SessionInput } from './context.js';
import type { DispatchEvent, SessionEvent, SessionNotice } from './events.js';
import { unprovided } from '../unprovided.js';

export type SessionTag =
  /** No session and no attempt at one. */
  | 'down'
  /** Looking up or dialling, for the first time or again. */
  | 'dialing'
  /** Waiting to redial, resuming, or rebuilding the session on a new socket. */
  | 'recovering'
  /** A socket is open and the server holds a session on it. */
  | 'connected'
  /** Connected, and the application's calls go out. */
  | 'ready'
  | 'initialized'
  | 'authorized';

export interface ActorInput {
  readonly runtime: Sealed | null;
}

export interface LookupInput extends ActorInput {
  readonly timeout: number | null;
}

export interface LookupOutput {
  readonly endpoint: string;
  readonly location?: string | null | undefined;
}

export interface SocketInput extends LookupInput {
  readonly node: ServerNode | null;
}

/** The session chart's types, and the actors that it names for `src` to provide. */
export const sessionBase = setup({
  types: {
    context: {} as SessionContext,
    events: {} as SessionEvent,
    emitted: {} as SessionNotice,
    // With `undefined` in place of `void`, XState would demand an input.
    input: {} as SessionInput | void,
    tags: {} as SessionTag,
  },
  actors: {
    entitlement: entitlementMachine,
    dispatch: unprovided<ActorInput, DispatchEvent>(),
    lookup: fromPromise<LookupOutput, LookupInput>(() => new Promise(() => {})),
    socket: unprovided<SocketInput, { type: 'close' }>(),
    verifier: unprovided<ActorInput, { type: 'ask' }>(),
    heartbeat: unprovided<ActorInput>(),
    replay: unprovided<ActorInput>(),
    network: unprovided<ActorInput>(),
  },
});
