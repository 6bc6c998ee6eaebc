import * as v from 'valibot';
import type { Account, License } from '../data/catalog.js';
import { emailSchema } from '../data/seed.js';
import type { Service } from '../service.js';
import type { Fields } from '../wire/codec.js';
import { badCredentialsType, type EmulatorStatus } from '../wire/wire-numbers.js';
import { badBody, handler, isQuotaFull, ok, type Handler } from './handler.js';
import type { Outcome } from '../wire/outcome.js';
import { findLicense, holderFields, objectionTo, timeLeft } from './licenses.js';

const day = 24 * 3_600_000;
// An account without `time_left` has no license time, so an endless license needs some figure.
const century = 36_500 * day;
const shortestPassword = 4;

const credentials = {
  login: v.string(),
  password: v.string(),
  credentials_type: v.picklist([0, 1]),
  license: v.nullish(v.string()),
};

function checkLogin(login: string, credentialsType: 0 | 1): Outcome | EmulatorStatus | undefined {
  if (login.length < 4) return 'AppUserLoginTooShort';
  if (login.length > 320) return 'AppUserLoginTooLong';
  return credentialsType === 1 && !v.is(emailSchema, login) ? badBody : undefined;
}

function findLinkable(service: Service, key: string): License | EmulatorStatus {
  const license = findLicense(service, key);
  if (typeof license === 'string') return license;
  if (license.account) return 'LicenseAlreadyLinked';
  return (
    objectionTo(service, license) ?? (license.expiresAt === undefined ? license : 'LicenseAlreadyActivated')
  );
}

function link(service: Service, account: Account, key: string): EmulatorStatus {
  const license = findLinkable(service, key);
  if (typeof license === 'string') return license;
  service.catalog.link(account, license);
  for (const session of service.sessions) if (session.holder === account) session.watchExpiry();
  return 'Ok';
}

function accountFields(service: Service, account: Account): Fields {
  const { catalog, time, wire } = service;
  const expiresAt = catalog.expiryOf(account);
  const form = wire.isFlat ? 'remainder' : 'timestamp';
  return {
    login: account.login,
    ...holderFields(service, catalog.levelsOf(account), account.comment),
    ip_address: '127.0.0.1',
    time_left: expiresAt && timeLeft(service, Math.min(expiresAt, time.now() + century), form),
    license_required: catalog.app.licenseRequired,
  };
}

export const createAccount = handler(
  { ...credentials, comment: v.nullish(v.string()) },
  (body, { service }) => {
    const { catalog, time, wire } = service;
    const problem = checkLogin(body.login, body.credentials_type);
    if (problem) return problem;
    if (wire.isFlat && body.password.length < shortestPassword) return 'AppUserPasswordTooShort';
    if (catalog.accounts.has(body.login)) return 'AppUserAlreadyExists';
    if (catalog.accounts.size >= catalog.app.maxAccounts) return 'AppAccountsQuotaExceeded';

    if (body.license) {
      const license = findLinkable(service, body.license);
      if (typeof license === 'string') return license;
    } else if (catalog.app.licenseRequired) {
      return 'AppUserRequiresLicense';
    } else if (service.settings.rateLimit !== false) {
      const now = time.now();
      const recent = catalog.unlicensedSignUps.filter((at) => at > now - day);
      if (recent.length >= 3) {
        const wait = Math.min(...recent) + day - now;
        return { status: 'TooManyRequests', fields: { retry_after: Math.ceil(wait / 1000) } };
      }
      catalog.unlicensedSignUps = [...recent, now];
    }
    catalog.addAccount({
      [body.credentials_type === 1 ? 'email' : 'login']: body.login,
      password: body.password,
      comment: body.comment,
      licenses: body.license ? [body.license] : [],
    });
    return 'Ok';
  },
);

const signIn = handler(credentials, (body, { service, session }) => {
  const { catalog } = service;
  if (session.holder) return 'AlreadyAuthorized';
  const problem = checkLogin(body.login, body.credentials_type);
  if (problem) return problem;
  const account = catalog.accounts.get(body.login);
  if (account?.password !== body.password || account.credentialsType !== body.credentials_type) {
    return 'AppUserNotFound';
  }
  if (account.blacklisted) return 'AppUserBlacklisted';
  const isElsewhere = (account.clientId ?? session.clientId) !== session.clientId;
  if (isElsewhere && catalog.app.bindsAccounts) return 'ClientIDMismatch';
  if (isQuotaFull(service)) return 'AppSessionsQuotaExceeded';
  if (body.license && catalog.licenses.get(body.license)?.account !== account) {
    const status = link(service, account, body.license);
    if (status !== 'Ok') return status;
  }
  if (catalog.app.licenseRequired && catalog.expiryOf(account) === undefined)
    return 'AppUserHasNoValidLicenses';
  account.clientId = session.clientId;
  session.authorize(account);
  return ok(accountFields(service, account));
});

export const authorizeByCredentials: Handler = (call) => {
  const type = call.packet.fields['credentials_type'];
  const isUnknownType = typeof type === 'number' && !v.is(credentials.credentials_type, type);
  return isUnknownType && call.service.wire.followsOperationPages
    ? { status: badCredentialsType }
    : signIn(call);
};

export const linkLicense = handler(
  { license: v.string() },
  ({ license }, { service, session: { holder } }) =>
    holder?.kind === 'account' ? link(service, holder, license) : 'NotAuthorized',
);

export const getCurrentAccount = handler({}, (_body, { service, session: { holder } }) => {
  if (holder?.kind !== 'account') return 'NotAuthorized';
  if (holder.deleted) return 'AppUserNotFound';
  if (holder.blacklisted) return 'AppUserBlacklisted';
  const lacksTime = service.catalog.expiryOf(holder) === undefined;
  const refused = lacksTime && (service.wire.isFlat || service.catalog.app.licenseRequired);
  return { status: refused ? 'AppUserHasNoValidLicenses' : 'Ok', fields: accountFields(service, holder) };
});
