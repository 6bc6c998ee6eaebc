import { timeoutOf, type CallOptions } from './actors/call-options.js';
import { runtimeOf } from './actors/runtime.js';
import { createSession } from './create-session.js';
import type { SessionOptions } from './options.js';
import { BlazeauthError } from './protocol/blazeauth-error.js';
import type { Session } from './session.js';
import { signInRequests, type SignIn } from './sign-in.js';
import type { ResumeTicket } from './ticket.js';

export interface OpenOptions extends SessionOptions, SignIn {
  /** A stored ticket to try first. If its session is gone, a new one is opened. */
  readonly ticket?: ResumeTicket | null | undefined;
  /** Aborts the opening; it has no effect afterwards. */
  readonly signal?: AbortSignal | undefined;
}

/**
 * Connects, initializes, authorizes (given `license` or `credentials`) and subscribes to panel events.
 * It leaves nothing open when it fails.
 *
 * ```ts
 * await using session = await openSession({ apiKey, clientId, license });
 * if (session.hasLevel('pro')) unlock();
 * ```
 */
export async function openSession(options: OpenOptions): Promise<Session> {
  const session = createSession(options);
  const { license, credentials, signal } = options ?? {};
  const call = { signal };
  timeoutOf(call, 0);
  const { authorize } = signInRequests(runtimeOf(session.actor.getSnapshot().context).settings, options);
  try {
    if (!(await tryTicket(session, options, call))) {
      await session.connect(call);
      await session.initialize(options, call);
    } else if (authorize && session.state === 'authorized' && session.entitlement.status === 'expired') {
      // Only an authorization says whether an account may go on without license time.
      await session.logout(call);
    }
    // Both leave together, so the subscription costs no round trip and leaves no gap for a missed event.
    await Promise.all([
      session.state !== 'authorized' &&
        (license === undefined
          ? credentials && session.authorizeByCredentials(credentials, call)
          : session.authorizeByLicense(license, call)),
      session.setPanelEventsSubscription(true, call),
    ]);
    return session;
  } catch (error) {
    // An abort must not wait for a silent server's close frame.
    await session.shutdown(signal?.aborted ? { timeout: 1 } : {}).catch(() => {});
    throw error;
  }
}

async function tryTicket(session: Session, options: OpenOptions, call: CallOptions): Promise<boolean> {
  if (options.ticket == null) return false;
  try {
    await session.resume(options.ticket, options, call);
    return true;
  } catch (error) {
    const isRemote = error instanceof BlazeauthError && error.code !== 'invalid_argument';
    if (!isRemote || error.code === 'rate_limited' || call.signal?.aborted) throw error;
    return false;
  }
}
