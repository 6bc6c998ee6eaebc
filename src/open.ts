import { timeoutOf, type CallOptions } from './actors/call-options.js';
import { runtimeOf } from './actors/runtime.js';
import { BlazeauthError, type ErrorCode } from './protocol/blazeauth-error.js';
import type { Request } from './protocol/request.js';
import type { Session } from './session.js';
import { signInRequests, type SignIn } from './sign-in.js';
import type { ResumeTicket } from './ticket.js';

export interface Opening extends SignIn {
  /** A stored ticket to try first. If its session is gone, a new one is opened. */
  readonly ticket?: ResumeTicket | null | undefined;
}

/** Failures of a resumption that a new session would not get round. */
const FINAL: readonly ErrorCode[] = ['invalid_argument', 'invalid_state', 'rate_limited', 'shutdown'];

/** Takes an idle or closed session all the way to authorized and subscribed, or leaves it closed. */
export async function open(session: Session, opening: Opening, call: CallOptions | undefined): Promise<void> {
  const { context } = session.actor.getSnapshot();
  timeoutOf(call, 0);
  const { authorize: proof } = signInRequests(runtimeOf(context).settings, opening);
  const isResumed = opening.ticket != null && (await tryTicket(session, opening.ticket, opening, call));
  if (!isResumed) await session.connect(call);
  const { lifecycles } = session.actor.getSnapshot().context;
  try {
    if (!isResumed) await session.initialize(opening, call);
    else if (proof && (await needsFreshStart(session, proof, call))) await session.logout(call);
    await authorize(session, opening, call);
  } catch (error) {
    // Someone may have shut the session down and opened it again, and that one is not ours to close.
    if (session.actor.getSnapshot().context.lifecycles === lifecycles) {
      // An abort must not wait for a silent server's close frame.
      await session.shutdown(call?.signal?.aborted ? { timeout: 1 } : {}).catch(() => {});
    }
    throw error;
  }
}

/** Whether a resumed session's authorization must make way for the caller's. */
async function needsFreshStart(session: Session, { fields }: Request, call?: CallOptions): Promise<boolean> {
  const { principal } = session.actor.getSnapshot().context;
  if (principal === null) return false;
  // Only an authorization says whether an account may go on without license time.
  if (session.entitlement.status === 'expired' || (principal === 'account') !== 'login' in fields)
    return true;
  // The ticket does not say whose session it is, and the user may have entered another key since.
  const isAnotherUser =
    principal === 'license'
      ? session.getCurrentLicense(call).then(({ key }) => key !== fields['license'])
      : session.getCurrentAccount(call).then(({ login }) => login !== fields['login']);
  return isAnotherUser.catch(() => session.state === 'authorized');
}

async function authorize(
  session: Session,
  { license, credentials }: SignIn,
  call?: CallOptions,
): Promise<void> {
  // Both leave together, so the subscription costs no round trip and leaves no gap for a missed event.
  await Promise.all([
    session.state !== 'authorized' &&
      (license === undefined
        ? credentials && session.authorizeByCredentials(credentials, call)
        : session.authorizeByLicense(license, call)),
    session.setPanelEventsSubscription(true, call),
  ]);
}

async function tryTicket(
  session: Session,
  ticket: ResumeTicket,
  signIn: SignIn,
  call?: CallOptions,
): Promise<boolean> {
  try {
    await session.resume(ticket, signIn, call);
    return true;
  } catch (error) {
    if (!(error instanceof BlazeauthError) || FINAL.includes(error.code) || call?.signal?.aborted)
      throw error;
    return false;
  }
}
