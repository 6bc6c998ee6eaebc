import type { LicensingSnapshot, LockReason } from '../licensing/contract.js';
import { situationOf } from '../licensing/describe-licensing.js';
import { RECHECK, REDEEM, REFRESH, type CardContent, type Command } from './card-content.js';
import type { IconName } from './dom.js';
import type { Scene } from './flow.js';
import { formOf } from './form-cards.js';
import type { Texts } from './gate-sentences.js';

export type Lock =
  LockReason | 'unchecked' | 'noLicense' | 'accountRefused' | 'missingLevel' | 'accountLevel';

interface Traits {
  readonly icon: IconName;
  /** Whether licensing asks the server again by itself, whatever has caused this lock. */
  readonly isStillChecking?: true;
  /** Whether another license would end it. */
  readonly offersPurchase?: true;
  readonly primary?: Command;
}

const LOCKS: Readonly<Record<Lock, Traits>> = {
  offline: { icon: 'offline', isStillChecking: true },
  unchecked: { icon: 'alert', isStillChecking: true },
  clock: { icon: 'time', isStillChecking: true },
  paused: { icon: 'pause', isStillChecking: true },
  expired: { icon: 'time', isStillChecking: true, offersPurchase: true },
  noLicense: { icon: 'key', isStillChecking: true, offersPurchase: true, primary: REDEEM },
  missingLevel: { icon: 'lock', offersPurchase: true },
  accountLevel: { icon: 'key', offersPurchase: true, primary: REDEEM },
  revoked: { icon: 'lock', offersPurchase: true },
  accountRefused: { icon: 'lock', primary: { label: 'signInAgain', form: 'signIn' } },
  otherDevice: { icon: 'lock' },
  // Asking again takes the license back from wherever it was meant to go.
  reset: { icon: 'lock', primary: { ...REFRESH, label: 'useHere' } },
  disconnected: { icon: 'lock' },
  unavailable: { icon: 'alert' },
};

/** For a user who is locked out, or is active and lacks the gate's level. */
export function lockOf(snapshot: LicensingSnapshot): Lock {
  if (snapshot.status === 'active')
    return snapshot.user?.kind === 'account' ? 'accountLevel' : 'missingLevel';
  const situation = situationOf(snapshot);
  if (Object.hasOwn(LOCKS, situation)) return situation as Lock;
  return snapshot.reason === 'offline' ? 'unchecked' : 'unavailable';
}

/** "user@example.com", or "Key ending in D1VB". Empty for a handle that names no user. */
export function userNameOf({ user }: LicensingSnapshot, text: Texts): string {
  if (!user?.name) return '';
  return user.kind === 'key' ? text.keyName.replaceAll('{name}', () => user.name) : user.name;
}

function anotherLicense(lock: Lock, { snapshot, settings: { methods } }: Scene): Command | false {
  if (snapshot.user?.kind === 'account') {
    return lock === 'paused' && { label: 'useRedeem', form: 'redeem' };
  }
  const form = formOf(snapshot.user && methods.includes('key') ? 'key' : methods[0]);
  return { label: form === 'key' ? 'anotherKey' : 'anotherAccount', form };
}

export function lockCard(lock: Lock, scene: Scene): CardContent {
  const { snapshot, settings } = scene;
  const text = settings.sentences;
  const { primary = REFRESH, isStillChecking, ...traits } = LOCKS[lock];
  const refreshes = 'method' in primary && primary.method === 'refresh';
  const showsDevice = lock === 'otherDevice' && snapshot.clientId;
  return {
    ...traits,
    kind: 'locked',
    title: text[`${lock}Title`],
    message: text[lock === 'unchecked' ? situationOf(snapshot) : lock],
    details: showsDevice ? [[text.deviceLabel, showsDevice, 'device']] : [],
    ...(primary === REDEEM && { fields: 'redeem' }),
    primary,
    secondary: [!refreshes && RECHECK, anotherLicense(lock, scene)],
    offersSupport: true,
    isStillChecking: isStillChecking && snapshot.problem?.kind !== 'setup',
    user: userNameOf(snapshot, text),
  };
}
