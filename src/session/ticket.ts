import * as v from 'valibot';
import type { Denial } from '../../machines/entitlement/setup.js';
import type { EntitlementStatus } from '../../machines/entitlement/terms.js';
import { Sealed } from '../../machines/sealed.js';
import type { ResumeEvent } from '../../machines/session/events.js';
import { selectEntitlement } from '../../machines/session/selectors.js';
import { proofOf } from '../calls/chart-events.js';
import { runtimeOf } from '../calls/runtime.js';
import type { SessionActor } from '../calls/session-services.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { checked } from '../base/checked.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { isDowngrade, isSocketUrl } from '../protocol/urls.js';
import { signInRequests, type SignIn } from '../calls/sign-in.js';
import { platform } from '../transport/platform.js';

/**
 * Lets the next process pick up this session after a crash. It is plain JSON with no password or key in it,
 * but whoever holds it can resume the session, so store it as you would a cookie.
 */
export interface ResumeTicket {
  readonly version: 1;
  readonly endpoint: string;
  readonly location: string | null;
  readonly resumeId: string;
  readonly app: { readonly name: string; readonly version: string };
  readonly principal: 'license' | 'account' | null;
  readonly subscribed: boolean;
  readonly entitlement: { readonly status: EntitlementStatus; readonly reason: string | null };
}

const ticketSchema: v.GenericSchema<ResumeTicket> = v.object({
  version: v.literal(1),
  endpoint: v.custom<string>((url) => typeof url === 'string' && isSocketUrl(url), 'a ws:// or wss:// URL'),
  location: v.nullable(v.string()),
  resumeId: v.pipe(v.string(), v.regex(/^[ -~]+$/, 'printable text')),
  app: v.object({ name: v.string(), version: v.string() }),
  principal: v.nullable(v.picklist(['license', 'account'])),
  subscribed: v.boolean(),
  entitlement: v.object({
    status: v.picklist(['none', 'valid', 'paused', 'expired', 'revoked']),
    reason: v.nullable(v.string()),
  }),
});

/** Null while there is no initialized session that could be resumed. */
export function ticketOf(actor: SessionActor): ResumeTicket | null {
  if (!platform.rawSockets) return null;
  const snapshot = actor.getSnapshot();
  const { resumable, app, principal, subscribed } = snapshot.context;
  const isRebuilding =
    snapshot.hasTag('connected') && !(snapshot.hasTag('ready') && snapshot.hasTag('initialized'));
  if (!resumable?.resumeId || !app || isRebuilding || snapshot.status !== 'active' || snapshot.hasTag('down'))
    return null;
  const { endpoint, location, resumeId } = resumable;
  const { status, reason = null } = selectEntitlement(snapshot);
  // The server may still hold a user who has logged out, and the next process must not take them for its own.
  const isLoggedOut = runtimeOf(snapshot.context).dispatcher.user.is('wish', 'out');
  return {
    version: 1,
    endpoint,
    location,
    resumeId: resumeId.reveal(),
    app: { ...app },
    principal: isLoggedOut ? null : principal,
    subscribed,
    entitlement: { status, reason },
  };
}

/**
 * The event that makes an idle or closed session actor resume from a ticket. `signIn` is what it starts
 * over with, should the session be lost later on.
 */
export function resumeEvent(actor: SessionActor, ticket: ResumeTicket, signIn?: SignIn): ResumeEvent {
  const { settings } = runtimeOf(actor.getSnapshot().context);
  if (!platform.rawSockets || settings.dialect !== 'flat' || !settings.policy.resume) {
    throw new BlazeauthError(
      'unsupported',
      'Resuming needs Node, the flat dialect and the resume option. Connect instead.',
    );
  }
  const { endpoint, location, resumeId, app, principal, subscribed, entitlement } = checked(
    ticketSchema,
    ticket,
    'ticket',
  );
  if (isDowngrade(settings.policy.endpoint ?? settings.balancerUrl, endpoint)) {
    throw invalidArgument(
      'The ticket names a plain ws:// endpoint, but this session uses TLS. Discard the ticket.',
    );
  }
  const requests = signIn && signInRequests(settings, signIn);
  const { status, reason } = entitlement;
  // A ticket can lock a user out, but only the server can let them in.
  const denial: Denial | null =
    status === 'paused' || status === 'revoked' ? { type: status, reason: reason ?? status } : null;
  return {
    type: 'resume',
    node: { endpoint, location, resumeId: new Sealed(resumeId) },
    session: {
      app,
      principal,
      subscribed,
      identity: requests ? new Sealed(requests.initialize) : null,
      proof: requests?.authorize && principal ? proofOf(requests.authorize) : null,
    },
    denial,
  };
}
