import type { AnyEventObject } from 'xstate';
import type { SessionSnapshot } from '../../machines/session/selectors.js';
import type { SessionActor } from '../calls/session-services.js';
import type { Emulator } from '../emulator/index.js';
import type { LifecycleCharts } from './lifecycle-charts.js';
import type { TestClock } from './test-clock.js';

export const LICENSE = 'LIFECYCLE-LICENSE';
export const GRACE = 120_000;
export const LICENSE_TIME = 30 * 86_400_000;

/** Where a path stands: the bare charts, and what the vendor has done to the license. */
export interface Situation {
  readonly charts: LifecycleCharts;
  readonly license: 'active' | 'paused' | 'expired' | 'withdrawn';
}

export interface Stage {
  readonly emulator: Emulator;
  readonly clock: TestClock;
  readonly actor: SessionActor;
}

interface Step {
  when(situation: Situation): boolean;
  act(stage: Stage): void;
  /** What the charts will be told. */
  events(situation: Situation): AnyEventObject[];
  readonly license?: Situation['license'];
}

const grant = { levels: [], expiresAt: null, needsLicense: true, hasTime: true, at: 0 };
const opened = { type: 'socket.opened', resumeId: 'issued' };
const authorized = { type: 'server.authorized', principal: 'license', proof: 'kept', grant };
const newSession = [
  { type: 'xstate.done.actor.lookup', output: { endpoint: 'node' } },
  opened,
  { type: 'server.initialized', identity: 'kept' },
];
export const signIn: readonly AnyEventObject[] = [{ type: 'connect' }, ...newSession, authorized];

const sessionIn = ({ charts }: Situation): SessionSnapshot => charts.session.snapshot as SessionSnapshot;
const isUp = (now: Situation): boolean => sessionIn(now).hasTag('ready');
const isBroken = (now: Situation): boolean => sessionIn(now).hasTag('recovering');
const hasUser = (now: Situation): boolean => sessionIn(now).context.principal !== null;
const isIn = (now: Situation, license: Situation['license']): boolean =>
  hasUser(now) && now.license === license;

const ended = (type: string, closeCode?: number): AnyEventObject[] => [
  { type, error: { code: 'closed', retryable: true, closeCode } },
];
const denied = (type: string): AnyEventObject => ({ type: 'server.denied', denial: { type, at: 0 } });
const deauthorized = (type: string): AnyEventObject => ({ type: 'server.deauthorized', denial: { type } });

function recover(now: Situation): AnyEventObject[] {
  const { resumable, proof } = sessionIn(now).context;
  const { license } = now;
  if (resumable) {
    const answer = license === 'expired' ? denied('timeRanOut') : { type: 'server.confirmed', grant };
    return [opened, answer, { type: 'server.answered' }];
  }
  const answer = license === 'active' ? authorized : deauthorized(license);
  return [...newSession, ...(proof ? [answer] : []), { type: 'replay.done' }];
}

const steps = {
  'the link breaks': {
    when: isUp,
    act: ({ emulator }) => emulator.faults.drop(),
    events: () => ended('link.lost'),
  },
  'the server loses the session': {
    when: isUp,
    act: ({ emulator }) => emulator.faults.close(4000),
    events: () => ended('socket.closed', 4000),
  },
  'the grace runs out': {
    when: ({ charts }) => charts.entitlement.state === 'valid.inGrace',
    act: ({ clock }) => clock.advance(GRACE),
    events: () => [{ type: 'alarm.grace' }],
  },
  'the client reconnects': {
    when: isBroken,
    act: ({ actor }) => actor.send({ type: 'network.online' }),
    events: (now) => [{ type: 'network.online' }, ...recover(now)],
  },
  'the vendor pauses the license': {
    when: (now) => isUp(now) && isIn(now, 'active'),
    act: ({ emulator }) => emulator.panel.pauseLicense(LICENSE),
    events: () => [denied('paused')],
    license: 'paused',
  },
  'the vendor unpauses the license': {
    when: (now) => isUp(now) && isIn(now, 'paused'),
    act: ({ emulator }) => emulator.panel.unpauseLicense(LICENSE),
    events: () => [
      { type: 'server.unpaused', at: 0 },
      { type: 'server.confirmed', grant },
    ],
    license: 'active',
  },
  'the license expires': {
    when: (now) => isIn(now, 'active'),
    act: ({ emulator }) => emulator.panel.expireLicense(LICENSE),
    events: (now) => (isUp(now) ? [denied('timeRanOut')] : []),
    license: 'expired',
  },
  // No panel event tells of this, so the client learns of it when it next reconnects.
  'the vendor extends the license': {
    when: (now) => isBroken(now) && now.license === 'expired',
    act: ({ emulator }) => emulator.panel.extendLicense(LICENSE, LICENSE_TIME),
    events: () => [],
    license: 'active',
  },
  'the vendor blacklists the license': {
    when: (now) => isUp(now) && hasUser(now) && now.license !== 'withdrawn',
    act: ({ emulator }) => emulator.panel.blacklistLicense(LICENSE),
    events: () => [deauthorized('revoked')],
    license: 'withdrawn',
  },
  'the vendor deletes the license': {
    when: (now) => isUp(now) && isIn(now, 'active'),
    act: ({ emulator }) => emulator.panel.deleteLicense(LICENSE),
    events: () => [denied('revoked')],
    license: 'withdrawn',
  },
  'the vendor disconnects the user': {
    when: isUp,
    act: ({ emulator }) => emulator.panel.disconnect(),
    events: () => ended('socket.closed', 4100),
  },
} satisfies Record<string, Step>;

/** Something that can happen to an application that has signed in with a license. */
export type LifecycleStep = keyof typeof steps;

export const lifecycleSteps: Readonly<Record<LifecycleStep, Step>> = steps;
