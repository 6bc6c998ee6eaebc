import * as v from 'valibot';
import type { License } from '../data/catalog.js';
import type { Service } from '../service.js';
import type { Fields } from '../wire/codec.js';
import type { EmulatorStatus } from '../wire/wire-numbers.js';
import { handler, isQuotaFull, ok } from './handler.js';

export function findLicense({ wire, catalog }: Service, key: string): License | EmulatorStatus {
  if (wire.isFlat && key.length < 6) return 'LicenseTooShort';
  if (wire.isFlat && key.length > 64) return 'LicenseTooLong';
  return catalog.licenses.get(key) ?? 'LicenseNotFound';
}

/** Why a license cannot be used right now. */
export function objectionTo({ catalog }: Service, license: License): EmulatorStatus | undefined {
  if (license.deleted) return 'LicenseNotFound';
  if (license.blacklisted) return 'LicenseBlacklisted';
  if (license.paused) return 'LicensePaused';
  return catalog.isExpired(license) ? 'LicenseExpired' : undefined;
}

/** `documented` is the form that the operation's own page gives. */
export function timeLeft(
  { catalog, settings: { readings }, time }: Service,
  expiresAt: number,
  documented: 'timestamp' | 'remainder',
): number {
  const form = readings.timeLeft === 'mixed' ? documented : readings.timeLeft;
  const seconds = (form === 'timestamp' ? catalog.dateOf(expiresAt) : expiresAt - time.now()) / 1000;
  return Math.max(0, readings.rounding === 'up' ? Math.ceil(seconds) : Math.floor(seconds));
}

export function holderFields(
  { settings }: Service,
  levels: readonly string[],
  comment: string | null,
): Fields {
  if (levels.length === 0 && settings.readings.emptyLevels === 'omitted') return { comment };
  const named = (): Fields => Object.fromEntries(levels.map((level, index) => [`level${index + 1}`, level]));
  return { levels: settings.levelsAs === 'array' ? levels : named(), comment };
}

function licenseFields(service: Service, license: License, form: 'timestamp' | 'remainder'): Fields {
  const { expiresAt = Infinity } = license;
  return {
    license: license.key,
    ...holderFields(service, license.levels, license.comment),
    ip_address: '127.0.0.1',
    time_left: expiresAt === Infinity ? undefined : timeLeft(service, expiresAt, form),
  };
}

export const authorizeByLicense = handler({ license: v.string() }, (body, { service, session }) => {
  if (session.holder) return 'AlreadyAuthorized';
  const license = findLicense(service, body.license);
  if (typeof license === 'string') return license;
  const status = objectionTo(service, license);
  if (status) {
    return service.wire.isFlat
      ? { status, fields: holderFields(service, license.levels, license.comment) }
      : status;
  }
  if (license.account) return 'LicenseAlreadyLinked';
  const isElsewhere = (license.clientId ?? session.clientId) !== session.clientId;
  if (isElsewhere && service.catalog.app.bindsLicenses) return 'ClientIDMismatch';
  if (isQuotaFull(service)) return 'AppSessionsQuotaExceeded';
  const form = license.expiresAt === undefined ? 'timestamp' : 'remainder';
  license.clientId = session.clientId;
  service.catalog.activate(license);
  session.authorize(license);
  return ok(licenseFields(service, license, form));
});

export const getCurrentLicense = handler({}, (_body, { service, session: { holder } }) => {
  if (holder?.kind !== 'license') return 'NotAuthorized';
  const fields = licenseFields(service, holder, 'remainder');
  const { catalog, settings, wire } = service;
  const reading = settings.readings.currentLicense ?? (wire.isFlat ? 'hides' : 'reveals');
  const expiry = catalog.isExpired(holder) ? 'LicenseExpired' : undefined;
  const status = reading === 'reveals' ? objectionTo(service, holder) : expiry;
  return status ? { status, fields: wire.isFlat ? fields : undefined } : ok(fields);
});
