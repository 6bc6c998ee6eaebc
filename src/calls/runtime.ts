import { createActor, fromCallback } from 'xstate';
import type { Sealed } from '../../machines/sealed.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { Calendar } from './calendar.js';
import { createTime, type Clock } from './clock.js';
import { Dispatcher } from './dispatcher.js';
import { isRateLimiter, limiterFor } from './rate-limiter.js';
import { Secrets } from './secrets.js';
import type { Settings } from './settings.js';
import type { SessionActor, SessionServices } from './session-services.js';

/**
 * What the actors of one session share. Packets pass between the socket and the dispatcher through it,
 * because an event through the root actor would cost a third as much as a whole request.
 */
export interface Runtime extends SessionServices {
  readonly dispatcher: Dispatcher;
  readonly calendar: Calendar;
  /** The session's one facade and its code for downloads, whichever copy of the package asks for them. */
  facade?: unknown;
  loadDownloads?: () => Promise<unknown>;
}

let defaultClock: Clock | undefined;

/** The clock that an application gave to its actor. XState shows its default only as an actor's clock. */
function chosenClock(session: SessionActor): Clock | undefined {
  const { clock } = session as { clock?: Clock };
  defaultClock ??= createActor(fromCallback(() => {})).clock;
  return clock === defaultClock ? undefined : clock;
}

export function createRuntime(session: SessionActor, settings: Settings): Runtime {
  const { rateLimit } = settings;
  const clock = settings.clock ?? chosenClock(session);
  const time = createTime(clock);
  const limiter = isRateLimiter(rateLimit) ? rateLimit : rateLimit ? limiterFor(rateLimit, clock) : undefined;
  const shared = { session, settings, time, limiter, secrets: new Secrets() };
  return { ...shared, dispatcher: new Dispatcher(shared), calendar: new Calendar(time) };
}

/** Opens the runtime in an actor's input, or in the session's context. */
export function runtimeOf({ runtime }: { readonly runtime: Sealed | null }): Runtime {
  if (typeof runtime?.reveal === 'function') return runtime.reveal() as Runtime;
  const message =
    'A session actor must come fresh from createSessionMachine(), not from a persisted snapshot. Start a new one, and resume it with its ticket.';
  throw new BlazeauthError('unsupported', message, { kind: 'setup' });
}
