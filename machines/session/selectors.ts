import type { SnapshotFrom, StateValue } from 'xstate';
import type { entitlementMachine } from '../entitlement/chart.js';
import { noEntitlement, type EntitlementData } from '../entitlement/terms.js';
import type { sessionMachine } from './chart.js';

export type SessionSnapshot = SnapshotFrom<typeof sessionMachine>;

export type SessionState =
  | 'idle'
  | 'balancerLookup'
  | 'connecting'
  | 'awaitingInit'
  | 'initialized'
  | 'authorized'
  | 'backingOff'
  | 'resuming'
  | 'shuttingDown'
  | 'closed';

/** A snapshot that was stored has lost its runtime, and may have been edited. */
function isLive({ status, context: { runtime } }: SessionSnapshot): boolean {
  return status === 'active' && (runtime === null || typeof runtime?.reveal === 'function');
}

/** The session chart's leaf state. A stopped actor is `closed`, wherever it stood. */
export function selectState(snapshot: SessionSnapshot): SessionState {
  if (!isLive(snapshot)) return 'closed';
  let value: StateValue = snapshot.value;
  while (typeof value !== 'string') value = Object.values(value)[0] as StateValue;
  return value as SessionState;
}

/** True from the moment a link breaks until calls go out again, the lookup and the dial included. */
export function selectIsRecovering(snapshot: SessionSnapshot): boolean {
  if (!isLive(snapshot)) return false;
  return snapshot.hasTag('recovering') || (snapshot.hasTag('dialing') && snapshot.context.attempt > 0);
}

/** The entitlement chart's own context, which is a step ahead of the session's copy. */
export function selectEntitlementContext(
  snapshot: SessionSnapshot,
): Partial<SnapshotFrom<typeof entitlementMachine>['context']> {
  const child = snapshot.children['entitlement']?.getSnapshot() as Partial<
    SnapshotFrom<typeof entitlementMachine>
  >;
  return child?.context ?? {};
}

/** The entitlement. It stays the same object until it changes, as `useSelector` needs. */
export function selectEntitlement(snapshot: SessionSnapshot): EntitlementData {
  if (!isLive(snapshot)) return noEntitlement;
  return selectEntitlementContext(snapshot).published ?? snapshot.context.entitlement;
}
