import { useContext, useMemo, useSyncExternalStore } from 'react';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { CHECKING } from '../../machines/licensing/snapshot.js';
import type { FullLicensingSnapshot, LicensingHandle, LicensingSnapshot } from '../licensing/contract.js';
import { withEveryMember, type Members } from '../licensing/with-every-member.js';
import { LicensingContext } from './licensing-provider.js';

/** The snapshot's fields, and functions that work on their own. */
export interface LicensingState extends FullLicensingSnapshot, Members, Pick<LicensingHandle, 'hasLevel'> {}

function bind(licensing: LicensingHandle) {
  return {
    actions: withEveryMember(licensing),
    subscribe: (onChange: () => void) => licensing.subscribe(onChange),
    getSnapshot: () => licensing.getSnapshot(),
  };
}

/**
 * The nearest provider's licensing. It is `checking` on a server and during hydration, whoever is signed in there.
 *
 * ```ts
 * const { status, hasLevel, activate } = useLicensing();
 * ```
 */
export function useLicensing(): LicensingState {
  const licensing = useContext(LicensingContext);
  if (!licensing) {
    throw new BlazeauthError(
      'invalid_state',
      'useLicensing, useVariable and <Licensed> need a <LicensingProvider> above.',
    );
  }
  const { actions, subscribe, getSnapshot } = useMemo(() => bind(licensing), [licensing]);
  const snapshot = useSyncExternalStore<LicensingSnapshot>(subscribe, getSnapshot, () => CHECKING);
  return useMemo(
    () => ({
      // A hand-written handle may leave fields out.
      ...CHECKING,
      ...snapshot,
      ...actions,
      hasLevel: (level) => snapshot.status === 'active' && licensing.hasLevel(level),
    }),
    [licensing, snapshot, actions],
  );
}
