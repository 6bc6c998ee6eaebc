import type { Dialect, Fields } from './dialect.js';

/** The flat dialect's numbers. The envelope's have unknown meanings and are never read with this table. */
const NAMES = {
  1: 'Disconnect',
  2: 'SubscriptionExpired',
  100: 'AppDeleted',
  101: 'AppPaused',
  102: 'AppVersionChanged',
  200: 'LicenseClientIDReset',
  201: 'LicenseBlacklisted',
  202: 'LicenseUnblacklisted',
  203: 'LicenseReinitialized',
  204: 'LicenseDeleted',
  205: 'LicensePaused',
  206: 'LicenseUnpaused',
} as const;

export type PanelEventName = (typeof NAMES)[keyof typeof NAMES] | 'Unknown';

/** Something that the vendor did in the control panel. */
export interface PanelEvent {
  /** The raw number. Its meaning depends on the dialect. */
  readonly type: number;
  readonly name: PanelEventName;
  /** Usually empty. `AppVersionChanged` has `version`. */
  readonly content: Readonly<Record<string, string>>;
}

/** Undefined when the packet names no event. */
export function readPanelEvent(
  dialect: Dialect,
  { event_type: type, content }: Fields,
): PanelEvent | undefined {
  if (typeof type !== 'number') return undefined;
  const entries = typeof content === 'object' && content !== null ? Object.entries(content) : [];
  return {
    type,
    name: (dialect === 'flat' ? NAMES[type as keyof typeof NAMES] : undefined) ?? 'Unknown',
    content: Object.fromEntries(entries.filter(([, value]) => typeof value === 'string')),
  };
}

/** Whether an event of unknown meaning may concern the user's license or account. */
export function mayConcernUser(dialect: Dialect, { type, name }: PanelEvent): boolean {
  return name === 'Unknown' && (dialect === 'envelope' || (type >= 200 && type <= 399));
}
