import { isEqual } from '../is-equal.js';
import type { LicensingTag } from './base.js';
import { leaderOf, type KnownContext, type LicensingContext } from './context.js';
import { CHECKING, type FullLicensingSnapshot } from './snapshot.js';
import { allowanceEnd, hasExpired, lockReasonOf } from './standing.js';
import { describeUser } from './user.js';

type HasTag = (tag: LicensingTag) => boolean;

function userFields(context: KnownContext, hasTag: HasTag): Partial<FullLicensingSnapshot> {
  const { levels, expiresAt, confirmedAt, decidedAt, verdict, isUnconfirmed } = context.record;
  const confirmation = { confirmedAt: isUnconfirmed ? null : confirmedAt };
  if (hasTag('locked')) {
    // The vendor may have ended the license early.
    const end = verdict?.reason === 'expired' ? Math.min(expiresAt ?? decidedAt, decidedAt) : expiresAt;
    return { ...confirmation, status: 'locked', reason: lockReasonOf(context), expiresAt: end };
  }
  const isOffline = !hasTag('online');
  return {
    ...confirmation,
    status: 'active',
    // An account that needs no license outlives its time, without the levels.
    ...(!(isOffline && hasExpired(context)) && { levels: Object.freeze([...levels]), expiresAt }),
    offlineUntil: isOffline ? allowanceEnd(context) : null,
  };
}

/** The snapshot for a context and a state's tags. It is the one that was last published if nothing has changed. */
export function viewOf(context: LicensingContext, hasTag: HasTag): FullLicensingSnapshot {
  const { record, storeError } = context;
  const isFollowing = hasTag('following');
  const leader = isFollowing ? leaderOf(context) : null;
  const storage = storeError && ({ kind: 'storage', message: storeError.message } as const);
  const view: FullLicensingSnapshot = {
    ...CHECKING,
    ...(hasTag('signedOut') && { status: 'signedOut' }),
    ...(record && (hasTag('active') || hasTag('locked')) && userFields(context as KnownContext, hasTag)),
    isOnline: hasTag('listening') || !!leader?.isOnline,
    problem: (leader ? leader.problem : context.problem) ?? storage,
    user: record && describeUser(record.proof, record.userId ?? ''),
    clientId: record?.clientId ?? context.clientId,
    app: record?.app ?? null,
  };
  const published = context.published?.reveal?.() ?? CHECKING;
  return isEqual(view, published) ? published : Object.freeze(view);
}
