import { shutdownFault } from '../../machines/fault.js';
import { silenceAfter } from '../../machines/session/recovery-rules.js';
import { errorOf } from '../calls/error-of.js';
import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import { mirrorRefusal } from '../calls/mirror.js';
import { runtimeOf, type Runtime } from '../calls/runtime.js';
import type { Announcer } from './announcer.js';
import { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import { start, stop } from './lifecycle.js';
import type { OperationName } from '../protocol/operations.js';
import type { Account, License } from '../protocol/replies.js';
import type { SessionActor } from '../calls/session-services.js';
import { entitlementOf } from './entitlement.js';
import { createRequest, type Request } from '../protocol/request.js';
import { sendSignIn, signInRequests, type SignIn, type SignInCalls } from '../calls/sign-in.js';
import { platform } from '../transport/platform.js';
import { resumeEvent, type ResumeTicket } from './ticket.js';

export interface Opening extends SignIn {
  /** A stored ticket to try first. If its session is gone, a new one is opened. */
  readonly ticket?: ResumeTicket | null | undefined;
}

/** Failures of a resumption that a new session would not get round. */
const FINAL: readonly ErrorCode[] = ['invalid_argument', 'invalid_state', 'rate_limited', 'shutdown'];

/** Takes an idle or closed session all the way to authorized and subscribed, or leaves it closed. */
export async function open(
  actor: SessionActor,
  announcer: Announcer,
  opening: Opening,
  options: CallOptions | undefined,
): Promise<void> {
  const runtime = runtimeOf(actor.getSnapshot().context);
  const { settings, dispatcher } = runtime;
  const timeout = timeoutOf(options, settings.timeout);
  const requests = checkedRequests(runtime, opening);
  const { ticket } = opening;
  const signal = options?.signal;

  // Between two steps someone may shut the session down and open it again, and that one is not ours to touch.
  const steps = new AbortController();
  const send = (request: Request, isOwn = false): Promise<unknown> =>
    new Promise((resolve, reject) => {
      announcer.inTurn(() =>
        dispatcher.submit({ request, timeout, signal: steps.signal, isOwn, resolve, reject }),
      );
    });
  const ask = (name: OperationName): Promise<unknown> =>
    send(createRequest(settings, name, []), name === 'logout');
  // The application may call logout() meanwhile, and the user chart that heard it ends with a failed resumption.
  let wasLoggedOut = false;
  const isLoggedOut = (): boolean => (wasLoggedOut ||= dispatcher.user.is('wish', 'out'));
  const missing = (): SignInCalls<Request> => ({
    initialize: isResumed ? undefined : requests.initialize,
    authorize: actor.getSnapshot().hasTag('authorized') || isLoggedOut() ? undefined : requests.authorize,
    subscribe: requests.subscribe,
  });
  let lifecycle: number | undefined;
  let watchers: (() => void)[] = [];
  const end = (error?: unknown): void => steps.abort(error ?? errorOf(shutdownFault));
  const watchLifecycle = (): void => {
    lifecycle = actor.getSnapshot().context.lifecycles;
    watchers = [
      onAbort(signal, () => steps.abort(signal?.reason)),
      announcer.on('state', (state) => state === 'shuttingDown' && end()),
      announcer.on('shutdown', ({ error }) => end(error)),
      // A silence that outlasts the timeout could only end in `timed_out`, which invites an early retry.
      announcer.on('reconnecting', ({ error }) => {
        if (silenceAfter(error, settings.policy) >= timeout) end(error);
      }),
    ];
  };

  const tryResuming = (stored: ResumeTicket): Promise<boolean> => {
    dispatcher.endListeners.add(isLoggedOut);
    return start(actor, announcer, () => resumeEvent(actor, stored, opening), options, watchLifecycle)
      .then(
        () => true,
        (error: unknown) => {
          if (error instanceof BlazeauthError && !FINAL.includes(error.code) && !signal?.aborted)
            return false;
          throw error;
        },
      )
      .finally(() => dispatcher.endListeners.delete(isLoggedOut));
  };

  const isResumed = platform.rawSockets && ticket != null && (await tryResuming(ticket));
  if (!isResumed) await start(actor, announcer, () => ({ type: 'connect' }), options, watchLifecycle);
  try {
    if (isResumed && requests.authorize && (await needsFreshStart(actor, requests.authorize, ask)))
      await ask('logout');
    await sendSignIn(missing, send);
  } catch (error) {
    const reason = (error as Partial<BlazeauthError> | null)?.statusName;
    if (isResumed && ticket.entitlement.status === 'paused' && reason === 'LicensePaused')
      return actor.send({ type: 'pause.confirmed', denial: { type: 'paused', reason } });
    if (actor.getSnapshot().context.lifecycles === lifecycle) {
      // An abort must not wait for a silent server's close frame.
      await stop(actor, announcer, signal?.aborted ? { timeout: 1 } : {}).catch(() => {});
    }
    throw error;
  } finally {
    for (const stopWatching of watchers) stopWatching();
  }
}

function checkedRequests(runtime: Runtime, opening: Opening): SignInCalls<Request> {
  try {
    return signInRequests(runtime.settings, opening);
  } catch (error) {
    mirrorRefusal(runtime, 'open', error);
    throw error;
  }
}

/** Whether a resumed session's authorization must make way for the caller's. */
async function needsFreshStart(
  actor: SessionActor,
  { fields }: Request,
  ask: (name: 'getCurrentLicense' | 'getCurrentAccount') => Promise<unknown>,
): Promise<boolean> {
  const { principal } = actor.getSnapshot().context;
  if (principal === null) return false;
  // Only an authorization shows that a pause is over, or that an account may go on without license time.
  const { status } = entitlementOf(actor.getSnapshot());
  if ((status !== 'valid' && status !== 'revoked') || (principal === 'account') !== 'login' in fields)
    return true;
  // The ticket does not say whose session it is, and the user may have entered another key since.
  const isAnotherUser =
    principal === 'license'
      ? ask('getCurrentLicense').then((license) => (license as License).key !== fields['license'])
      : ask('getCurrentAccount').then((account) => (account as Account).login !== fields['login']);
  return isAnotherUser.catch(() => actor.getSnapshot().hasTag('authorized'));
}
