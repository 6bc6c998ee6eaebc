import { credentialsOf, keyOf, userIn, USERS } from './users.js';

const REFUSALS = {
  LicensePaused: 'paused',
  LicenseExpired: 'expired',
  AppUserHasNoValidLicenses: 'expired',
  LicenseNotFound: 'revoked',
  LicenseBlacklisted: 'revoked',
  AppUserNotFound: 'revoked',
  AppUserBlacklisted: 'revoked',
  ClientIDMismatch: 'revoked',
  NotAuthorized: 'unauthorized',
};

const FLAT_EVENTS = {
  LicensePaused: 'paused',
  LicenseUnpaused: 'unpaused',
  SubscriptionExpired: 'expired',
  LicenseBlacklisted: 'revoked',
  LicenseDeleted: 'revoked',
  LicenseReinitialized: 'revoked',
  AccountBlacklisted: 'doubt',
  AccountDeleted: 'doubt',
  AccountChanged: 'doubt',
};

/**
 * What the server said about its users, what was true when it did, and which of it reached the client.
 * A word's `number` is its place in the server's own order, and travels in its frame as a field that the client
 * does not know.
 */
export class Ledger {
  words = [];
  /** The words that reached the running application, each with `arrivedAt` and its `link`. */
  heard = [];
  /** The same, with those that say nothing about the user. */
  arrivals = [];
  /** The users whose authorization the vendor has cleared at some time. */
  wasCleared = new Set();
  /** Which instance of the application has opened a socket, where there are several. */
  ownerOf = (_socket) => undefined;
  links = new Map();
  #holders = new Map();
  #service;
  #clock;

  constructor(clock) {
    this.#clock = clock;
  }

  watch(service) {
    this.#service = service;
    const { accounts, licenses } = service.catalog;
    for (const user of USERS) {
      this.#holders.set(user, accounts.get(credentialsOf(user).login) ?? licenses.get(keyOf(user)));
    }
  }

  /** The server's own record. `until` is when the user's paid time ends. */
  truthOf(user) {
    const holder = this.#holders.get(user) ?? this.#service.catalog.accounts.get(credentialsOf(user).login);
    if (!holder) return { revoked: true, paused: false, expired: true, until: -Infinity };
    const isAccount = holder.kind === 'account';
    const until = this.#service.catalog.expiryOf(holder) ?? (isAccount ? -Infinity : Infinity);
    return {
      revoked: holder.deleted || holder.blacklisted,
      paused: holder.paused === true,
      expired: until <= this.#clock.now(),
      until,
    };
  }

  record({ session, holder, event, packet, outcome, ran }) {
    const holding = userIn(holder?.key ?? holder?.login);
    const isAuthorization = packet?.operation.startsWith('authorizeBy');
    const user = isAuthorization ? userIn(packet.fields.login ?? packet.fields.license) : holding;
    const word = {
      number: this.words.length,
      at: this.#clock.now(),
      session,
      holding,
      user,
      truth: user && this.truthOf(user),
      says: event === undefined ? ran && this.#meaningOf(packet, outcome) : this.#meaningOfEvent(event),
      event,
      packet,
      status: outcome?.status,
      timeLeft: outcome?.fields?.time_left,
    };
    this.words.push(word);
    return word;
  }

  hear(socket, number, firstFrame) {
    const link = this.linkOf(socket);
    if (link.lostAt !== undefined) return;
    const word = this.words[number];
    if (!word) return;
    const clockError = link.owner?.clockError ?? 0;
    const arrival = { ...word, arrivedAt: this.#clock.now(), clockError, firstFrame, link };
    this.arrivals.push(arrival);
    if (word.says) this.heard.push(arrival);
  }

  linkOf(socket) {
    if (!this.links.has(socket))
      this.links.set(socket, { owner: this.ownerOf(socket), lostAt: undefined, silentSince: undefined });
    return this.links.get(socket);
  }

  /** What was heard about this user, or about nobody in particular. */
  heardOf(user) {
    return this.heard.filter((word) => (word.user ?? user) === user);
  }

  #meaningOf({ operation }, { status }) {
    // That is about a key which came with the credentials, and not about the account.
    if (operation === 'authorizeByCredentials' && `${status}`.startsWith('License')) return undefined;
    if (operation.startsWith('authorizeBy')) return status === 'Ok' ? 'granted' : REFUSALS[status];
    if (operation.startsWith('getCurrent')) return status === 'Ok' ? 'confirmed' : REFUSALS[status];
    return undefined;
  }

  #meaningOfEvent(event) {
    return this.#service.wire.isFlat ? FLAT_EVENTS[event] : 'doubt';
  }
}
