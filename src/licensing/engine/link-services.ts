import { fromCallback, type CallbackActorLogic, type EventObject } from 'xstate';
import type { Approval } from '../../../machines/licensing/events.js';
import type { Failure, LinkContext, LinkReport } from '../../../machines/link/context.js';
import { silenceAfter } from '../../../machines/session/recovery-rules.js';
import {
  selectEntitlement,
  selectEntitlementContext,
  selectState,
} from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { errorOf } from '../../calls/error-of.js';
import { runtimeOf as sessionRuntimeOf, type Runtime } from '../../calls/runtime.js';
import type { SessionActor } from '../../calls/session-services.js';
import { meaningOf, verdictOfName } from '../../protocol/meanings.js';
import type { Fault } from '../../../machines/fault.js';
import type { EntitlementData } from '../../../machines/entitlement/terms.js';
import { isEqual } from '../../../machines/is-equal.js';
import type { Sealed } from '../../../machines/sealed.js';
import { signInRequests, type SignIn } from '../../calls/sign-in.js';
import type { Credentials } from '../../protocol/arguments.js';
import type { Request } from '../../protocol/request.js';
import type { LicensingRuntime } from '../runtime.js';

/** What each of a link's actors works with. */
export interface LinkServices {
  /** The context when the actor started. `watch` outlasts an activation, so its `trial` may be over. */
  readonly link: LinkContext;
  readonly licensing: LicensingRuntime;
  readonly runtime: Runtime;
  readonly session: SessionActor;
  report(event: LinkReport): void;
}

/** An actor of the link chart. `start` returns its clean-up. */
export function fromLink<Event extends EventObject = EventObject>(
  start: (services: LinkServices, receive: (listener: (event: Event) => void) => void) => () => void,
): CallbackActorLogic<Event, LinkContext> {
  return fromCallback<Event, LinkContext>(({ input: link, sendBack: report, receive }) => {
    const session = link.session as SessionActor;
    const licensing = link.runtime?.reveal() as LicensingRuntime;
    return start(
      { link, licensing, session, runtime: sessionRuntimeOf(session.getSnapshot().context), report },
      receive,
    );
  });
}

/** Reads an error by the table of statuses. */
export function failureOf({ session, runtime }: LinkServices, fault: Fault): Failure {
  const { kind, about, verdict = null } = meaningOf(fault);
  const snapshot = session.getSnapshot();
  const { policy, attempt, identity } = snapshot.context;
  const blockedFor = kind === 'rateLimit' ? silenceAfter({ ...fault, code: 'rate_limited' }, policy) : null;
  const error =
    blockedFor === null ? errorOf(fault) : Object.assign(errorOf(fault), { retryAfter: blockedFor });
  // A full quota does not end within seconds, and a session that waits would present a refused key again.
  const mayRedial = selectState(snapshot) === 'backingOff';
  const isKept = mayRedial && !!identity && !verdict && kind !== 'quota';
  const isAboutUser = about !== 'connection' && about !== 'app';
  return {
    error,
    kind,
    isAboutUser,
    verdict,
    blockedFor,
    redials: isKept ? attempt : null,
    now: runtime.time.now(),
  };
}

export function refusalOf(statusName: string | undefined): BlazeauthError {
  const message = `The server withdrew the authorization (${statusName}).`;
  return new BlazeauthError('status', message, { statusName, retryable: !verdictOfName(statusName) });
}

/** The failure that a denied entitlement amounts to, or null if nothing stands against the user. */
export function denialOf(services: LinkServices, { status, reason }: EntitlementData): Failure | null {
  if (status === 'valid' || status === 'none') return null;
  // An authorization that was cleared for no stated cause may have been a reset, as the envelope dialect tells none.
  const verdict =
    status === 'revoked'
      ? (verdictOfName(reason) ?? ({ reason: 'revoked', retry: 'never' } as const))
      : ({ reason: status, retry: 'soon' } as const);
  return { ...failureOf(services, refusalOf(reason)), verdict, redials: null };
}

/** What the session's valid entitlement grants, or null if it is not valid. */
export function approvalOf({ session, runtime }: LinkServices, askedAt?: number): Approval | null {
  const snapshot = session.getSnapshot();
  const { status, levels, expiresAt } = selectEntitlement(snapshot);
  const { needsLicense = true, zeroSince = null } = selectEntitlementContext(snapshot).terms ?? {};
  if (status !== 'valid') return null;
  const now = runtime.time.now();
  const isZero = zeroSince !== null && expiresAt === null;
  const terms = { levels, expiresAt, needsLicense };
  return { terms, askedAt: askedAt ?? now, now, isZero, chance: Math.random() };
}

/** Whether the session speaks for this link's device and user, and not for one that the application has put in. */
export function isOurs({ link, licensing, runtime, session }: LinkServices): boolean {
  const { identity, proof } = session.getSnapshot().context;
  const own = signInRequests(runtime.settings, signInOf(link, licensing));
  const isSame = (held: Sealed | null, request: Request | undefined): boolean =>
    !held || isEqual((held.reveal() as Request).fields, request?.fields);
  return isSame(identity, own.initialize) && isSame(proof, own.authorize);
}

function signInOf({ proof, clientId }: LinkContext, { apiKey }: LicensingRuntime): SignIn {
  const given = proof?.reveal() as string | Credentials;
  return { apiKey, clientId, ...(typeof given === 'string' ? { license: given } : { credentials: given }) };
}
