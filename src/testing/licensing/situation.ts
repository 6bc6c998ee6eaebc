// The bare licensing chart, with a server and a network that answer it. Nothing here does I/O.
import { licensingMachine } from '../../../machines/licensing/chart.js';
import type { LicensingEvent } from '../../../machines/licensing/events.js';
import { selectLicensing, type LicensingChartSnapshot } from '../../../machines/licensing/selectors.js';
import type { LicensingStatus } from '../../../machines/licensing/snapshot.js';
import type { LicenseRecord, LockReason, Verdict } from '../../../machines/licensing/standing.js';
import { Sealed } from '../../../machines/sealed.js';
import type { EmulatorDialect } from '../../emulator/index.js';
import { ChartPosition } from '../chart-position.js';

export const DAY = 86_400_000;
export const OFFLINE_FOR = 3 * DAY;
export const UPGRADE = 'upgraded';
/** The time that passes after each step, in which licensing tries again once. */
export const RETRY_DELAY = 5_000;

export interface LicensingVariant {
  /** The default is `'flat'`. */
  readonly dialect?: EmulatorDialect | undefined;
  /** Whether the user has a license key (the default), or an account that needs a license. */
  readonly user?: 'license' | 'account' | undefined;
}

/** What the application has to show. */
export interface Outcome {
  readonly status: LicensingStatus;
  readonly reason: LockReason | null;
  readonly isOnline: boolean;
  /** Whether the user may go on: the status is `active`. */
  readonly isEntitled: boolean;
  /** Whether the user has the level `upgraded`, which only the vendor's upgrade adds. */
  readonly isUpgraded: boolean;
}

/** What the vendor has done to the user's license. */
export type Fate = 'good' | 'paused' | 'expired' | 'revoked' | 'reset';

export interface Situation {
  readonly variant: LicensingVariant;
  readonly chart: ChartPosition;
  readonly license: Fate;
  readonly isUpgraded: boolean;
  readonly hasNetwork: boolean;
  /** The record that a locked keychain withholds. */
  readonly withheld: LicenseRecord | null;
  /** The device's calendar. */
  readonly now: number;
}

export const snapshotIn = ({ chart }: Situation): LicensingChartSnapshot =>
  chart.snapshot as LicensingChartSnapshot;

export function outcomeOf(snapshot: LicensingChartSnapshot): Outcome {
  const { status, reason, isOnline, levels } = selectLicensing(snapshot);
  return { status, reason, isOnline, isEntitled: status === 'active', isUpgraded: levels.includes(UPGRADE) };
}

export function firstStart(variant: LicensingVariant): Situation {
  const chart = ChartPosition.start(licensingMachine, { policy: { offlineFor: OFFLINE_FOR, grace: 0 } });
  return restarted({
    variant,
    chart,
    license: 'good',
    isUpgraded: false,
    hasNetwork: true,
    withheld: null,
    now: 0,
  });
}

/** The store holds the record that the chart last had. */
export function restarted(situation: Situation, record = snapshotIn(situation).context.record): Situation {
  const { policy } = snapshotIn(situation).context;
  const chart = ChartPosition.start(licensingMachine, { policy });
  return told({ ...situation, chart }, { type: 'record.loaded', record, now: situation.now });
}

/** Sends the chart an event, and answers it if it then asks the server. */
export function told(situation: Situation, event: LicensingEvent): Situation {
  const next = { ...situation, chart: situation.chart.on(event).to };
  return snapshotIn(next).hasTag('asking') ? told(next, answer(next, false)) : next;
}

export function activated(situation: Situation): Situation {
  const proof = new Sealed('proof');
  const trying = told({ ...situation, license: 'good', isUpgraded: false }, { type: 'activate', proof });
  return told(trying, { type: 'activation.succeeded', ...approval(trying), proof, link: null });
}

/** A link that stands brings the vendor's act at once. Otherwise it shows at the next attempt. */
export function fated(situation: Situation, license: Fate): Situation {
  const next = { ...situation, license };
  return outcomeOf(snapshotIn(next)).isOnline ? told(next, answer(next, true)) : next;
}

export function linkLost({ now }: Situation): LicensingEvent {
  return { type: 'link.lost', error: null, now };
}

export function waited(situation: Situation): Situation {
  const now = situation.now + RETRY_DELAY;
  return told(told({ ...situation, now }, { type: 'tick', now, passed: RETRY_DELAY }), { type: 'retry' });
}

function approval({ now, isUpgraded }: Situation) {
  return {
    terms: { levels: isUpgraded ? [UPGRADE] : [], expiresAt: null, needsLicense: true },
    askedAt: now,
    now,
  };
}

function answer(situation: Situation, isListening: boolean): LicensingEvent {
  const { variant, license, hasNetwork, now } = situation;
  if (!hasNetwork) return linkLost(situation);
  if (license === 'good') return { type: 'server.vouched', ...approval(situation) };
  return { type: 'server.refused', verdict: verdictOn(variant, license), isListening, error: null, now };
}

function verdictOn({ dialect, user }: LicensingVariant, license: Exclude<Fate, 'good'>): Verdict {
  if (license === 'revoked') return { reason: 'revoked', retry: 'nextStart' };
  // The server tells an account only that it has no valid license.
  if (user === 'account') return { reason: 'expired', retry: 'soon' };
  if (license !== 'reset') return { reason: license, retry: 'soon' };
  // The envelope shows only that the authorization is gone.
  return { reason: dialect === 'envelope' ? 'revoked' : 'reset', retry: 'never' };
}
