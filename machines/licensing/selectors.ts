import type { SnapshotFrom } from 'xstate';
import type { licensingMachine } from './chart.js';
import { CHECKING, type FullLicensingSnapshot } from './snapshot.js';
import { viewOf } from './view.js';

export type LicensingChartSnapshot = SnapshotFrom<typeof licensingMachine>;

/**
 * What an application needs of the chart's snapshot. It stays the same object until it changes, as `useSelector`
 * needs. A stopped actor knows nothing, and so is `checking`.
 */
export function selectLicensing(snapshot: LicensingChartSnapshot): FullLicensingSnapshot {
  const { context } = snapshot;
  // A snapshot that was stored has lost its runtime, and may have been edited.
  const isLive = snapshot.status === 'active' && (context.runtime === null || !!context.runtime?.reveal);
  return isLive ? viewOf(context, (tag) => snapshot.hasTag(tag)) : CHECKING;
}
