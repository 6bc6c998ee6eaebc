import * as v from 'valibot';
import type { Account, License } from './data/catalog.js';
import { appDeleted, appPaused, clientBlacklisted } from './wire/closures.js';
import { lookUp } from './data/look-up.js';
import { accountSchema, licenseSchema, seedEntries } from './data/seed.js';
import type { AccountSeed, FileSeed, LicenseSeed, VariableSeed } from './data/seed.js';
import type { ServerSession } from './server/server-session.js';
import type { Service } from './service.js';
import { invalid, validate, wholeNumber } from './validate.js';
import type { Closure } from './wire/codec.js';
import type { EmulatorEvent } from './wire/wire-numbers.js';

/** The vendor's control panel. Each action takes effect at once and tells the sessions that it concerns. */
export interface EmulatorPanel {
  /** Disconnects the sessions of one client id, or all: an event, then close 4100. */
  disconnect(clientId?: string): void;
  /** An event, then close 4101. Initialize fails until `unpauseApp`. */
  pauseApp(): void;
  unpauseApp(): void;
  /** An event, then close 4102. */
  deleteApp(): void;
  setVersion(version: string): void;

  addLicense(license: LicenseSeed): void;
  pauseLicense(key: string): void;
  unpauseLicense(key: string): void;
  /** Also clears the authorization of its sessions. */
  blacklistLicense(key: string): void;
  unblacklistLicense(key: string): void;
  /** Makes it unactivated and unbound again, and clears the authorization of its sessions. */
  reinitializeLicense(key: string): void;
  /** Lets the next device that authorizes take the license. */
  resetClientId(key: string): void;
  deleteLicense(key: string): void;
  /** Ends its time now. */
  expireLicense(key: string): void;
  /** Adds time, counted from now if it has expired. No event tells of it. */
  extendLicense(key: string, milliseconds: number): void;
  /** Replaces its levels. No event tells of it, so a client finds out when it next asks. */
  setLevels(key: string, levels: readonly string[]): void;

  addAccount(account: AccountSeed): void;
  blacklistAccount(login: string): void;
  unblacklistAccount(login: string): void;
  deleteAccount(login: string): void;
  /** Closes that device's sessions with 4204, and refuses its next ones. */
  blacklistClientId(clientId: string): void;
  unblacklistClientId(clientId: string): void;

  setVariable(name: string, variable: VariableSeed): void;
  deleteVariable(name: string): void;
  /** Adds or replaces a file. Downloads under way keep the old one. */
  setFile(name: string, content: FileSeed): void;
  deleteFile(name: string): void;
  /** Sends any event, known or not, to every listening session, and changes nothing. */
  sendEvent(event: EmulatorEvent | number, content?: Readonly<Record<string, string>>): void;
}

/** @internal Its parameter would bring Node's types into a browser project. */
export function createPanel({ catalog, sessions, settings, time, wire }: Service): EmulatorPanel {
  const sessionsOf = (holder: License | Account | undefined): ServerSession[] =>
    holder ? [...sessions].filter((session) => session.holder === holder) : [];

  function evict(event: EmulatorEvent, closure: Closure, clientId?: string): void {
    for (const session of sessions) {
      if (clientId !== undefined && session.clientId !== clientId) continue;
      session.notify(event);
      session.end(closure);
    }
  }

  function changeLicense(key: string, changes: Partial<License>, event?: EmulatorEvent): void {
    const license = lookUp(catalog.licenses, key, 'license');
    const { account } = license;
    Object.assign(license, changes);
    if (!license.account) account?.licenses.delete(license);
    for (const session of sessionsOf(license)) {
      if (event) session.notify(event);
      if (event === 'LicenseBlacklisted' || event === 'LicenseReinitialized') session.authorize(undefined);
      else session.watchExpiry();
    }
    // An account may have other licenses, so it is only told to look again, unless its time ran out.
    const ranOut = event === 'SubscriptionExpired' && account && catalog.expiryOf(account) === undefined;
    for (const session of sessionsOf(account)) {
      if (event) session.notify(ranOut ? event : 'AccountChanged');
      session.watchExpiry();
    }
  }

  function changeAccount(login: string, changes: Partial<Account>, event: EmulatorEvent): void {
    const account = Object.assign(lookUp(catalog.accounts, login, 'account'), changes);
    for (const session of sessionsOf(account)) session.notify(event);
  }

  return {
    disconnect: (clientId) =>
      evict('Disconnect', { code: 4100, reason: 'disconnected from panel' }, clientId),
    pauseApp() {
      catalog.app.paused = true;
      evict('AppPaused', appPaused);
    },
    unpauseApp() {
      catalog.app.paused = false;
    },
    deleteApp() {
      catalog.app.deleted = true;
      evict('AppDeleted', appDeleted);
    },
    setVersion(version) {
      catalog.app.version = validate(v.string(), version, 'version');
      for (const session of sessions)
        session.notify('AppVersionChanged', wire.isFlat ? { version } : undefined);
    },

    addLicense(license) {
      validate(licenseSchema, license, 'license');
      if (catalog.licenses.has(license.key)) throw invalid('license', ['key is already in use']);
      catalog.addLicense(license);
    },
    pauseLicense: (key) => changeLicense(key, { paused: true }, 'LicensePaused'),
    unpauseLicense: (key) => changeLicense(key, { paused: false }, 'LicenseUnpaused'),
    blacklistLicense: (key) => changeLicense(key, { blacklisted: true }, 'LicenseBlacklisted'),
    unblacklistLicense: (key) => changeLicense(key, { blacklisted: false }, 'LicenseUnblacklisted'),
    reinitializeLicense: (key) =>
      changeLicense(
        key,
        { expiresAt: undefined, clientId: undefined, account: undefined },
        'LicenseReinitialized',
      ),
    resetClientId: (key) => changeLicense(key, { clientId: undefined }, 'LicenseClientIDReset'),
    deleteLicense(key) {
      changeLicense(key, { deleted: true }, 'LicenseDeleted');
      catalog.licenses.delete(key);
    },
    expireLicense(key) {
      const event = settings.readings.expiryEvent === 'sent' ? 'SubscriptionExpired' : undefined;
      changeLicense(key, { expiresAt: time.now() }, event);
    },
    extendLicense(key, milliseconds) {
      const extra = validate(wholeNumber(1), milliseconds, 'extension');
      const { expiresAt, duration } = lookUp(catalog.licenses, key, 'license');
      if (expiresAt === undefined) changeLicense(key, { duration: duration + extra });
      else changeLicense(key, { expiresAt: Math.max(expiresAt, time.now()) + extra });
    },
    setLevels: (key, levels) =>
      changeLicense(key, { levels: validate(v.array(v.string()), levels, 'levels') }),

    addAccount(account) {
      const { login, email, licenses = [] } = validate(accountSchema, account, 'account');
      if (catalog.accounts.has(login ?? email ?? ''))
        throw invalid('account', ['its name is already in use']);
      if (licenses.some((key) => lookUp(catalog.licenses, key, 'license').account)) {
        throw invalid('account', ['one of its licenses is already linked to an account']);
      }
      catalog.addAccount(account);
    },
    blacklistAccount: (login) => changeAccount(login, { blacklisted: true }, 'AccountBlacklisted'),
    unblacklistAccount: (login) => changeAccount(login, { blacklisted: false }, 'AccountChanged'),
    deleteAccount(login) {
      changeAccount(login, { deleted: true }, 'AccountDeleted');
      catalog.accounts.delete(login);
    },
    blacklistClientId(clientId) {
      catalog.blacklistedClients.add(validate(v.string(), clientId, 'client id'));
      for (const session of sessions) {
        if (session.clientId === clientId) session.end(clientBlacklisted);
      }
    },
    unblacklistClientId: (clientId) => void catalog.blacklistedClients.delete(clientId),

    setVariable(name, variable) {
      validate(seedEntries.variables, { [name]: variable }, 'variable');
      catalog.setVariable(name, variable);
    },
    deleteVariable(name) {
      lookUp(catalog.variables, name, 'variable');
      catalog.variables.delete(name);
    },
    setFile(name, content) {
      validate(seedEntries.files, { [name]: content }, 'file');
      catalog.setFile(name, content);
    },
    deleteFile(name) {
      lookUp(catalog.files, name, 'file');
      catalog.files.delete(name);
    },
    sendEvent(event, content) {
      // Encoding refuses a misspelt name even when nobody listens.
      wire.event(event);
      for (const session of sessions) session.notify(event, content);
    },
  };
}
