import { shutdownFault } from '../../machines/fault.js';
import { silenceAfter } from '../../machines/session/recovery-rules.js';
import { errorOf } from '../calls/call-errors.js';
import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import { runtimeOf } from '../calls/runtime.js';
import type { Announcer } from './announcer.js';
import { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import { start, stop } from './lifecycle.js';
import type { ArgumentsOf, ResultOf } from '../protocol/operations.js';
import type { SessionActor } from '../calls/session-services.js';
import { selectState } from '../../machines/session/selectors.js';
import type { CallName } from './call-event.js';
import { entitlementOf } from './entitlement.js';
import type { Request } from '../protocol/request.js';
import { signInRequests, type SignIn } from './sign-in.js';
import { resumeEvent, type ResumeTicket } from './ticket.js';

export interface Opening extends SignIn {
  /** A stored ticket to try first. If its session is gone, a new one is opened. */
  readonly ticket?: ResumeTicket | null | undefined;
}

/** Makes one call of the session. */
type Caller = <Name extends CallName>(
  name: Name,
  args: ArgumentsOf<Name>,
  options?: CallOptions,
) => Promise<ResultOf<Name>>;

/** Failures of a resumption that a new session would not get round. */
const FINAL: readonly ErrorCode[] = ['invalid_argument', 'invalid_state', 'rate_limited', 'shutdown'];

/** Takes an idle or closed session all the way to authorized and subscribed, or leaves it closed. */
export async function open(
  actor: SessionActor,
  announcer: Announcer,
  send: Caller,
  opening: Opening,
  options: CallOptions | undefined,
): Promise<void> {
  const { settings } = runtimeOf(actor.getSnapshot().context);
  const timeout = timeoutOf(options, settings.timeout);
  const { authorize: proof } = signInRequests(settings, opening);
  const { ticket } = opening;
  const signal = options?.signal;

  // Between two steps someone may shut the session down and open it again, and that one is not ours to touch.
  const steps = new AbortController();
  const call = { timeout: options?.timeout, signal: steps.signal };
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

  const isResumed =
    ticket != null &&
    (await start(actor, announcer, () => resumeEvent(actor, ticket, opening), options, watchLifecycle).then(
      () => true,
      (error: unknown) => {
        if (error instanceof BlazeauthError && !FINAL.includes(error.code) && !signal?.aborted) return false;
        throw error;
      },
    ));
  if (!isResumed) await start(actor, announcer, () => ({ type: 'connect' }), options, watchLifecycle);
  try {
    if (!isResumed) await send('initialize', [opening], call);
    else if (proof && (await needsFreshStart(actor, send, proof, call))) await send('logout', [], call);
    await authorizeAndSubscribe(actor, send, opening, call);
  } catch (error) {
    if (actor.getSnapshot().context.lifecycles === lifecycle) {
      // An abort must not wait for a silent server's close frame.
      await stop(actor, announcer, signal?.aborted ? { timeout: 1 } : {}).catch(() => {});
    }
    throw error;
  } finally {
    for (const stopWatching of watchers) stopWatching();
  }
}

/** Whether a resumed session's authorization must make way for the caller's. */
async function needsFreshStart(
  actor: SessionActor,
  send: Caller,
  { fields }: Request,
  call?: CallOptions,
): Promise<boolean> {
  const { principal } = actor.getSnapshot().context;
  if (principal === null) return false;
  // Only an authorization says whether an account may go on without license time.
  if (
    entitlementOf(actor.getSnapshot()).status === 'expired' ||
    (principal === 'account') !== 'login' in fields
  )
    return true;
  // The ticket does not say whose session it is, and the user may have entered another key since.
  const isAnotherUser =
    principal === 'license'
      ? send('getCurrentLicense', [], call).then(({ key }) => key !== fields['license'])
      : send('getCurrentAccount', [], call).then(({ login }) => login !== fields['login']);
  return isAnotherUser.catch(() => selectState(actor.getSnapshot()) === 'authorized');
}

async function authorizeAndSubscribe(
  actor: SessionActor,
  send: Caller,
  { license, credentials }: SignIn,
  call?: CallOptions,
): Promise<void> {
  const needsUser = selectState(actor.getSnapshot()) !== 'authorized';
  // Both leave together, so the subscription costs no round trip and leaves no gap for a missed event.
  await Promise.all([
    needsUser && license !== undefined && send('authorizeByLicense', [license], call),
    needsUser && credentials && send('authorizeByCredentials', [credentials], call),
    send('setPanelEventsSubscription', [true], call),
  ]);
}
