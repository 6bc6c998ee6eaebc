import { mustBe } from '../base/invalid-argument.js';
import { runtimeOf } from '../calls/runtime.js';
import type { SessionActor } from '../calls/session-services.js';
import { startSessionActor } from './create-session-machine.js';
import type { SessionOptions } from './options.js';
import { Session } from './session.js';

/** A session that is `idle` until `connect()`. Making one does no I/O. */
export function createSession(options?: SessionOptions): Session {
  return sessionOf(startSessionActor(options));
}

/** The promise API over an actor that you made from `createSessionMachine`. One actor has one facade. */
export function sessionOf(actor: SessionActor): Session {
  if (typeof actor?.getSnapshot !== 'function') throw mustBe('The argument', 'a session actor', actor);
  const runtime = runtimeOf(actor.getSnapshot().context);
  return (runtime.facade ??= new Session(runtime)) as Session;
}
