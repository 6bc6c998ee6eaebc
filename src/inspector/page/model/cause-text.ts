/** By the entitlement's reason, which is a status or a panel event, or by the licensing's. The first that fits. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^offline$/i, 'the server is out of reach, and no offline time is left'],
  [/^clock$/, "the device's clock was set back"],
  [/^unavailable$|^App(Paused|NotFound|Deleted)/, 'the application is paused, deleted or unknown'],
  [/^disconnected$/, 'the vendor ended the session'],
  [/^otherDevice$|Mismatch|AlreadyActivated/, 'the license is bound to another device'],
  [/^reset$|Reinitialized/, 'the license was reset'],
  [/^NotAuthorized$/, 'the server withdrew the authorization'],
  [/^ClientIDBlacklisted/, 'this device is blacklisted'],
  [/^AppUser(NotFound|Blacklisted)/, 'the account was deleted or blacklisted'],
  [/^AppUser/, 'the account has no license with time left'],
  [/Blacklisted/, 'the license is blacklisted'],
  [/Deleted|NotFound/, 'the license was deleted'],
  [/paused/i, 'the license is paused'],
  [/expired/i, 'the license has expired'],
  [/revoked/i, 'the license was revoked'],
];

/** Why a user is out, as a clause. Undefined for a reason that this release does not know. */
export function causeText(reason: string): string | undefined {
  return CAUSES.find(([pattern]) => pattern.test(reason))?.[1];
}
