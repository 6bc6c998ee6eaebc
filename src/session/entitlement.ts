import type { EntitlementData, EntitlementStatus } from '../../machines/entitlement/terms.js';
import {
  selectEntitlement,
  selectEntitlementContext,
  type SessionSnapshot,
} from '../../machines/session/selectors.js';
import { runtimeOf } from '../calls/runtime.js';

/** May this user go on right now? Only `valid` means yes. */
export interface Entitlement {
  readonly status: EntitlementStatus;
  readonly levels: readonly string[];
  readonly expiresAt: Date | null;
  /** What ended it: a status or panel event such as `'LicensePaused'`, or `'Offline'` after the grace. */
  readonly reason?: string;
}

const views = new WeakMap<EntitlementData, Entitlement>();

/** The same object for as long as the entitlement is the same. */
export function viewOf(data: EntitlementData): Entitlement {
  let view = views.get(data);
  if (!view) {
    const expiresAt = data.expiresAt === null ? null : new Date(data.expiresAt);
    views.set(data, (view = Object.freeze({ ...data, levels: Object.freeze([...data.levels]), expiresAt })));
  }
  return view;
}

/** A device that has just woken may be past the expiry before any timer has told the chart so. */
export function entitlementOf(snapshot: SessionSnapshot): Entitlement {
  const view = viewOf(selectEntitlement(snapshot));
  const { validUntil = null, needsLicense } = selectEntitlementContext(snapshot).terms ?? {};
  if (view.status !== 'valid' || validUntil === null) return view;
  if (validUntil > runtimeOf(snapshot.context).time.now()) return view;
  return needsLicense
    ? { ...view, status: 'expired', reason: 'LicenseExpired' }
    : { ...view, levels: [], expiresAt: null };
}

/** True only while the entitlement is `valid` and has this level. A paused one keeps its levels, so use this. */
export function selectHasLevel(snapshot: SessionSnapshot, level: string): boolean {
  const { status, levels } = entitlementOf(snapshot);
  return status === 'valid' && levels.includes(level);
}
