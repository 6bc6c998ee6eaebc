import type { SessionActor } from '../calls/session-services.js';
import { startSessionActor } from './create-session-machine.js';
import type { SessionOptions } from './options.js';
import { Session } from './session.js';

const facades = new WeakMap<SessionActor, Session>();

/** A session that is `idle` until `connect()`. Making one does no I/O. */
export function createSession(options?: SessionOptions): Session {
  return sessionOf(startSessionActor(options));
}

/** The promise API over an actor that you made from `createSessionMachine`. One actor has one facade. */
export function sessionOf(actor: SessionActor): Session {
  let session = facades.get(actor);
  if (!session) facades.set(actor, (session = new Session(actor)));
  return session;
}
