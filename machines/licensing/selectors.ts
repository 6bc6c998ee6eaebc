import type { SnapshotFrom } from 'xstate';
import type { licensingMachine } from './chart.js';
import type { LicensingContext } from './setup.js';
import type { LicensingSnapshot } from './snapshot.js';
import { allowanceEnd, hasExpired, lockReasonOf, type Known } from './standing.js';

export type LicensingChartSnapshot = SnapshotFrom<typeof licensingMachine>;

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
