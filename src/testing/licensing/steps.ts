import {
  activated,
  DAY,
  fated,
  linkLost,
  OFFLINE_FOR,
  outcomeOf,
  restarted,
  snapshotIn,
  told,
  type Fate,
  type Outcome,
  type Situation,
} from './situation.js';
import type { Stage } from './stage.js';

/** The application, as its user handles it. */
export interface Controls {
  activate(isRight: boolean): Promise<void>;
  signUp(): Promise<void>;
  redeem(): Promise<void>;
  signOut(): Promise<void>;
  restart(whileClosed: () => void): Promise<void>;
}

interface Step {
  when(situation: Situation, shown: Outcome): boolean;
  /** What the step does to the model. */
  after(situation: Situation): Situation;
  /** The same, done to the real application. */
  act(stage: Stage, app: Controls): unknown;
}

const needsKey: Step['when'] = ({ hasNetwork }, { isEntitled }) => hasNetwork && !isEntitled;
const hasUser: Step['when'] = (_, { status }) => status !== 'signedOut';

function restart(hasNetwork: boolean): Step {
  return {
    when: () => true,
    after: (situation) => restarted({ ...situation, hasNetwork }),
    act: (stage, app) => app.restart(() => stage.setNetwork(hasNetwork)),
  };
}

function clockShift(shift: number, when: Step['when']): Step {
  return {
    when,
    after: (situation) => ({ ...situation, now: situation.now + shift }),
    act: (stage) => stage.shiftCalendar(shift),
  };
}

function vendor(from: Fate, to: Fate, act: Step['act']): Step {
  return {
    when: (situation, shown) => hasUser(situation, shown) && situation.license === from,
    after: (situation) => fated(situation, to),
    act,
  };
}

const steps = {
  'the user activates': { when: needsKey, after: activated, act: (_, app) => app.activate(true) },
  'the user enters a wrong key': {
    when: needsKey,
    after: (situation) => situation,
    act: (_, app) => app.activate(false),
  },
  'the user signs out': {
    when: hasUser,
    after: (situation) => told({ ...situation, license: 'good', isUpgraded: false }, { type: 'signOut' }),
    act: (_, app) => app.signOut(),
  },
  'the vendor pauses the license': vendor('good', 'paused', ({ panel, key }) => panel.pauseLicense(key)),
  'the vendor unpauses the license': vendor('paused', 'good', ({ panel, key }) => panel.unpauseLicense(key)),
  'the license expires': vendor('good', 'expired', ({ panel, key }) => panel.expireLicense(key)),
  'the vendor renews the license': vendor('expired', 'good', (stage) => stage.renew()),
  'the vendor revokes the license': vendor('good', 'revoked', (stage) => stage.revoke()),
  'the vendor resets the license': {
    ...vendor('good', 'reset', ({ panel, key }) => panel.reinitializeLicense(key)),
    // A device that misses the event cannot tell that anything has happened.
    when: (_, { isEntitled, isOnline }) => isEntitled && isOnline,
  },
  'the network goes down': {
    when: ({ hasNetwork }) => hasNetwork,
    after: (situation) => told({ ...situation, hasNetwork: false }, linkLost(situation)),
    act: (stage) => stage.setNetwork(false),
  },
  'the network returns': {
    when: ({ hasNetwork }) => !hasNetwork,
    after: (situation) => ({ ...situation, hasNetwork: true }),
    act: (stage) => stage.setNetwork(true),
  },
  'the app restarts online': restart(true),
  'the app restarts offline': restart(false),
  'the allowance runs out': clockShift(OFFLINE_FOR, (_, { isEntitled, isOnline }) => isEntitled && !isOnline),
  'the clock is set back': clockShift(
    -DAY,
    (_, { isEntitled, reason }) => isEntitled || reason === 'offline',
  ),
} satisfies Record<string, Step>;

const UNLOCK = 'the keychain is unlocked';

/** An application may not offer these, or may not expect them, so `licensingPaths` takes them only when asked. */
const optionalSteps = {
  'the vendor upgrades the license': {
    when: ({ license, isUpgraded }, { isEntitled }) => isEntitled && license === 'good' && !isUpgraded,
    after: (situation) => fated({ ...situation, isUpgraded: true }, 'good'),
    act: (stage) => stage.upgrade(),
  },
  'the user signs up': {
    when: (situation, shown) => situation.variant.user === 'account' && needsKey(situation, shown),
    after: activated,
    act: (_, app) => app.signUp(),
  },
  'the user redeems a key': {
    when: ({ variant, license, hasNetwork }, { reason }) =>
      variant.user === 'account' && hasNetwork && license === 'expired' && reason === 'expired',
    after: activated,
    act: (_, app) => app.redeem(),
  },
  'a second tab activates': {
    when: needsKey,
    after: activated,
    act: (stage) => stage.inSecondTab((tab) => tab.activate(stage.sell())),
  },
  'a second tab signs out': {
    ...steps['the user signs out'],
    act: (stage) => stage.inSecondTab((tab) => tab.signOut()),
  },
  'the app restarts with a locked keychain': {
    when: hasUser,
    after: (situation) => restarted({ ...situation, withheld: snapshotIn(situation).context.record }, null),
    act: (stage, app) => app.restart(() => (stage.isKeychainLocked = true)),
  },
  [UNLOCK]: {
    when: ({ withheld }) => !!withheld,
    after: (situation) => restarted({ ...situation, withheld: null }, situation.withheld),
    act: (stage) => (stage.isKeychainLocked = false),
  },
} satisfies Record<string, Step>;

/** Something that can happen to a licensed application. */
export type LicensingStep = keyof typeof steps | keyof typeof optionalSteps;

export const licensingSteps: Readonly<Record<LicensingStep, Step>> = { ...steps, ...optionalSteps };

export function isOptional(step: LicensingStep): boolean {
  return step in optionalSteps;
}

export function canHappen(step: LicensingStep, situation: Situation): boolean {
  if (situation.withheld && step !== UNLOCK) return false;
  return licensingSteps[step].when(situation, outcomeOf(snapshotIn(situation)));
}
