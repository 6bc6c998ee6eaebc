import type { SnapshotFrom } from 'xstate';
import type { licensingMachine } from './chart.js';
import type { LicensingContext } from './setup.js';
import { allowanceEnd, hasExpired, lockReasonOf, type Known, type LockReason } from './standing.js';

export type LicensingChartSnapshot = SnapshotFrom<typeof licensingMachine>;

/** Only `active` lets the user in. */
export type LicensingStatus = 'checking' | 'signedOut' | 'active' | 'locked';

/** Plain JSON. Times are milliseconds since 1970. */
export interface LicensingSnapshot {
  readonly status: LicensingStatus;
  /** Null unless the status is `locked`. */
  readonly reason: LockReason | null;
  /** Empty unless the status is `active`. */
  readonly levels: readonly string[];
  /** Null for a license that never expires. */
  readonly expiresAt: number | null;
  /** Whether a link to the server stands now. */
  readonly isOnline: boolean;
  /** When the server last vouched for the user. */
  readonly confirmedAt: number | null;
  /** When the user will be locked out unless the server is reached. Null while online, and unless `active`. */
  readonly offlineUntil: number | null;
}

/** What an application needs of the chart's snapshot. A stopped actor knows nothing, and so is `checking`. */
export function selectLicensing(snapshot: LicensingChartSnapshot): LicensingSnapshot {
  // Each use below is behind a test of the record.
  const context = snapshot.context as LicensingContext & Known;
  // A snapshot that was stored has lost its runtime, and may have been edited.
  const isLive = snapshot.status === 'active' && (context.runtime === null || !!context.runtime?.reveal);
  const status = (['active', 'locked', 'signedOut'] as const).find((tag) => isLive && snapshot.hasTag(tag));
  const record = status && context.record;
  const active = status === 'active' && record;
  const isVouched = !!active && snapshot.hasTag('online');
  const hasLapsed = active && !isVouched && hasExpired(context);
  return {
    status: status ?? 'checking',
    reason: record && !active ? lockReasonOf(context) : null,
    levels: active && !hasLapsed ? active.levels : [],
    expiresAt: record && !hasLapsed ? record.expiresAt : null,
    isOnline: isLive && snapshot.hasTag('listening'),
    confirmedAt: record ? record.confirmedAt : null,
    offlineUntil: active && !isVouched ? allowanceEnd(context) : null,
  };
}
