import type { Fault } from '../../../machines/fault.js';
import type { Verdict } from '../../../machines/licensing/standing.js';

/** By the name of a status or a panel event, or by a close code. The first row that fits counts. */
const VERDICTS: readonly (readonly [RegExp, Verdict['reason'], Verdict['retry']])[] = [
  [/^LicensePaused$/, 'paused', 'soon'],
  [/^(License|Subscription)Expired$|^AppUser(HasNoValidLicenses|RequiresLicense)$/, 'expired', 'soon'],
  [/^ClientIDMismatch$|ActivationLimit/, 'otherDevice', 'nextStart'],
  // The vendor has freed the license for another device, and presenting the key would take it back.
  [/^License(Reinitialized|ClientIDReset)$/, 'reset', 'never'],
  // This is also the answer to a wrong password.
  [/^AppUserNotFound$/, 'revoked', 'never'],
  [/^(License|AppUser|ClientID)(NotFound|Blacklisted|Deleted)$|^420[34]$/, 'revoked', 'nextStart'],
  [/^Disconnect$|^4100$/, 'disconnected', 'nextStart'],
  [/^App(Paused|Deleted)$|^410[12]$/, 'unavailable', 'soon'],
  [/^AppNotFound$|^InvalidAPIKey$|^4205$/, 'unavailable', 'nextStart'],
];

export function verdictOfName(name: string | number | undefined): Verdict | undefined {
  const row = VERDICTS.find(([pattern]) => pattern.test(String(name)));
  return row && { reason: row[1], retry: row[2] };
}

/** Undefined for an outage, which is whatever is not known to be a verdict. */
export function verdictOfError(error: Fault | null | undefined): Verdict | undefined {
  return verdictOfName(error?.statusName ?? error?.closeCode);
}

/** Undefined unless the entitlement is a denial. */
export function verdictOfEntitlement({
  status,
  reason,
}: {
  status: string;
  reason?: string;
}): Verdict | undefined {
  if (status === 'valid' || status === 'none') return undefined;
  if (status === 'paused' || status === 'expired') return { reason: status, retry: 'soon' };
  // An authorization that was cleared for no stated cause may have been a reset, as the envelope dialect tells none.
  return verdictOfName(reason) ?? { reason: 'revoked', retry: 'never' };
}
