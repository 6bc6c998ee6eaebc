import { createActor } from 'xstate';
import type { SessionActor } from './actors/surroundings.js';
import { wireMachine } from './create-session-machine.js';
import { settingsOf, type SessionOptions } from './options.js';
import { Session } from './session.js';

const facades = new WeakMap<SessionActor, Session>();

/** A session that is `idle` until `connect()`. Making one does no I/O. */
export function createSession(options: SessionOptions = {}): Session {
  const settings = settingsOf(options);
  const { clock, inspect } = settings;
  return sessionOf(
    createActor(wireMachine(settings), {
      id: 'session',
      ...(clock && { clock }),
      ...(inspect && { inspect }),
    }).start(),
  );
}

/** The promise API over an actor that you made from `createSessionMachine`. One actor has one facade. */
export function sessionOf(actor: SessionActor): Session {
  let session = facades.get(actor);
  if (!session) facades.set(actor, (session = new Session(actor)));
  return session;
}
