import type { Denial } from '../../machines/entitlement/setup.js';
import type { Grant } from '../../machines/entitlement/terms.js';
import { Sealed } from '../../machines/sealed.js';
import type { SessionReport } from '../../machines/session/events.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { Dialect, Fields } from '../protocol/dialect.js';
import { meaningOf, meaningOfName } from '../protocol/meanings.js';
import { mayConcernUser, type PanelEvent } from '../protocol/panel-events.js';
import type { Account, AppInfo, License } from '../protocol/replies.js';
import type { Request } from '../protocol/request.js';

export const DOUBT: SessionReport = { type: 'entitlement.doubted' };

/** A reply as it came. */
export interface Arrival {
  readonly fields: Fields;
  /** When it arrived, which a remainder of license time counts from. */
  readonly at: number;
  /** How long after its request. */
  readonly delay: number;
}

type Authorized = Extract<SessionReport, { type: 'server.authorized' }>;

/** What an OK reply tells the session chart. Most tell it nothing. */
export function eventOfSuccess(
  request: Request,
  result: unknown,
  arrival: Arrival,
): SessionReport | undefined {
  switch (request.name) {
    case 'initialize':
      return { type: 'server.initialized', app: { ...(result as AppInfo) }, identity: new Sealed(request) };
    case 'authorizeByLicense':
    case 'authorizeByCredentials': {
      const principal = request.name === 'authorizeByLicense' ? 'license' : 'account';
      return {
        type: 'server.authorized',
        principal,
        grant: grantOf(result as License, arrival),
        proof: proofOf(request),
      };
    }
    case 'getCurrentLicense':
    case 'getCurrentAccount':
      return { type: 'server.confirmed', grant: grantOf(result as License, arrival) };
    case 'linkLicense':
      return { type: 'question.due' };
    case 'logout':
      return { type: 'server.loggedOut' };
    case 'blacklist':
      return { type: 'server.denied', denial: { type: 'revoked', reason: 'ClientIDBlacklisted' } };
    case 'setPanelEventsSubscription':
      return { type: 'server.subscribed', subscribed: request.fields['subscribed'] === true };
    default:
      return undefined;
  }
}

export function isAboutUser({ name }: Request): boolean {
  return name === 'getCurrentLicense' || name === 'getCurrentAccount';
}

/** What a refusal tells the session chart. */
export function eventOfRefusal(
  request: Request,
  { statusName: reason }: BlazeauthError,
  at: number,
): SessionReport | undefined {
  if (reason === 'NotAuthorized') {
    // Any other call may have been sent before the authorization, so only a direct answer is believed.
    return isAboutUser(request)
      ? { type: 'server.deauthorized', denial: { type: 'revoked', reason } }
      : DOUBT;
  }
  const denial = isAboutUser(request) && reason ? denialOf(reason) : undefined;
  if (!denial) return undefined;
  return {
    type: 'server.denied',
    denial: denial.type === 'expired' ? { ...denial, type: 'timeRanOut', at, askable: true } : denial,
  };
}

/** What a refused authorization says about the user. A failure that is about anything else says nothing. */
export function verdictOf(
  { operation }: Request,
  { statusName: reason = '' }: BlazeauthError,
): Denial | undefined {
  const { about } = meaningOf({ statusName: reason });
  if (operation.needs !== 'unauthorized' || !['license', 'account', 'device'].includes(about))
    return undefined;
  return denialOf(reason) ?? { type: 'revoked', reason };
}

/** An authorization, with the denial that overtook its reply. */
export function overtaken(report: Authorized, denial: Denial | null): Authorized {
  if (denial?.type !== 'timeRanOut') return denial ? { ...report, denial } : report;
  const { grant } = report;
  return { ...report, grant: { ...grant, expiresAt: grant.at, hasTime: false, form: 'remainder' } };
}

function denialOf(reason: string): Denial | undefined {
  const { about, verdict } = meaningOfName(reason) ?? {};
  if (!verdict || about === 'app') return undefined;
  if (verdict.reason === 'paused') return { type: 'paused', reason, askable: true };
  return { type: verdict.reason === 'expired' ? 'expired' : 'revoked', reason };
}

/** What a panel event tells the session chart. The server leaves most of these to the client to enforce. */
export function eventOfPanelEvent(
  dialect: Dialect,
  event: PanelEvent,
  at: number,
): SessionReport | undefined {
  const reason = event.name;
  switch (reason) {
    case 'SubscriptionExpired':
      return { type: 'server.denied', denial: { type: 'timeRanOut', reason, at } };
    case 'LicensePaused':
      return { type: 'server.denied', denial: { type: 'paused', reason } };
    case 'LicenseUnpaused':
      return { type: 'server.unpaused', at };
    case 'LicenseDeleted':
      return { type: 'server.denied', denial: { type: 'revoked', reason } };
    case 'LicenseBlacklisted':
    case 'LicenseReinitialized':
      return { type: 'server.deauthorized', denial: { type: 'revoked', reason } };
    default:
      return mayConcernUser(dialect, event) ? DOUBT : undefined;
  }
}

/** The request that authorizes the same user again. A license that came with credentials is linked by then. */
export function proofOf(request: Request): Sealed<Request> {
  if (request.name === 'authorizeByLicense') return new Sealed(request);
  return new Sealed({ ...request, fields: { ...request.fields, license: undefined } });
}

function grantOf(holding: License | Account, { fields, at, delay }: Arrival): Grant {
  const timeLeft = fields['time_left'];
  const expiresAt = holding.expiresAt?.getTime() ?? null;
  const isAccount = 'licenseRequired' in holding;
  return {
    levels: [...holding.levels],
    expiresAt,
    needsLicense: !isAccount || holding.licenseRequired,
    hasTime: expiresAt === null ? !isAccount : expiresAt !== at,
    at,
    delay,
    form: timeLeft == null ? undefined : formOf(Number(timeLeft), expiresAt),
  };
}

function formOf(timeLeft: number, expiresAt: number | null): Grant['form'] {
  if (expiresAt === null) return 'zero';
  return expiresAt === Math.trunc(timeLeft * 1000) ? 'timestamp' : 'remainder';
}
