import type { ContextFacts } from './facts.js';

/** By a status, a panel event, a close code or a licensing's reason. The first that fits. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^offline$/i, 'the server is out of reach, and no offline time is left'],
  [/^clock$/, "the device's clock was set back"],
  [/^(AppPaused|4101)$/, 'the application is paused'],
  [/^(AppDeleted|4102)$/, 'the application was deleted'],
  [/^(unavailable|AppNotFound)$/, 'the application is paused, deleted or unknown'],
  [/^(disconnected|Disconnect|4100)$/, 'the vendor ended the session'],
  [/^otherDevice$|Mismatch|AlreadyActivated/, 'the license is bound to another device'],
  [/^reset$|Reinitialized/, 'the license was reset'],
  [/^NotAuthorized$/, 'the server withdrew the authorization'],
  [/^(ClientIDBlacklisted|4204)$/, 'this device is blacklisted'],
  [/^AppUser(NotFound|Deleted)/, 'the account was deleted'],
  [/^AppUserBlacklisted/, 'the account is blacklisted'],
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

/** The same, by what the server said in an error. */
export function causeIn(error: ContextFacts['error']): string | undefined {
  return causeText(error?.statusName ?? String(error?.closeCode));
}
