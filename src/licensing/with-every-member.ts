import { BlazeauthError } from '../base/blazeauth-error.js';
import type { FullLicensingHandle, LicensingHandle } from './contract.js';

const CALLS = ['activate', 'signUp', 'redeem', 'refresh', 'signOut', 'getVariable', 'getFile'] as const;

/** The members of a handle that return promises. */
export type Members = Pick<FullLicensingHandle, (typeof CALLS)[number]>;

/** The handle's calls as functions that work on their own. One that a hand-written handle lacks rejects. */
export function withEveryMember(licensing: LicensingHandle): Members {
  const bind =
    (name: keyof Members) =>
    async (...args: unknown[]): Promise<unknown> => {
      const member: unknown = Reflect.get(licensing, name);
      // These two are often event handlers, and take no argument.
      const given = name === 'refresh' || name === 'signOut' ? [] : args;
      if (typeof member === 'function') return member.apply(licensing, given);
      throw new BlazeauthError(
        'unsupported',
        `This licensing handle has no ${name}(). Use one from createLicensing.`,
      );
    };
  return Object.fromEntries(CALLS.map((name) => [name, bind(name)])) as Members;
}
