import { useContext, useMemo, useSyncExternalStore } from 'react';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { CHECKING } from '../licensing/checking-snapshot.js';
import type { LicensingHandle, LicensingSnapshot } from '../licensing/contract.js';
import { LicensingContext } from './licensing-provider.js';

type Actions = Pick<LicensingHandle, 'activate' | 'refresh' | 'signOut'>;

/** The snapshot's fields, and functions that work on their own. */
export interface LicensingState extends LicensingSnapshot, Actions, Pick<LicensingHandle, 'hasLevel'> {}

function bind(licensing: LicensingHandle) {
  const actions: Actions = {
    activate: (proof, options) => licensing.activate(proof, options),
    refresh: () => licensing.refresh(),
    signOut: () => licensing.signOut(),
  };
  return {
    actions,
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
      'useLicensing and <Licensed> need a <LicensingProvider> above.',
    );
  }
  const { actions, subscribe, getSnapshot } = useMemo(() => bind(licensing), [licensing]);
  const snapshot = useSyncExternalStore(subscribe, getSnapshot, () => CHECKING);
  return useMemo(
    () => ({
      ...snapshot,
      ...actions,
      hasLevel: (level) => snapshot.status === 'active' && licensing.hasLevel(level),
    }),
    [licensing, snapshot, actions],
  );
}
