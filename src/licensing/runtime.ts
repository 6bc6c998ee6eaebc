import type { ActorRefFrom } from 'xstate';
import type { LicensingActorInput } from '../../machines/licensing/base.js';
import type { licensingMachine } from '../../machines/licensing/chart.js';
import type { Clock, Time } from '../calls/clock.js';
import type { LicensingSettings } from './options.js';
import type { LicensingPlatform } from './platform-contract.js';
import type { ClientIdStore } from './record/client-id-store.js';

export type LicensingActor = ActorRefFrom<typeof licensingMachine>;

/** What the actors of one licensing need. Nothing in it changes. */
export interface LicensingRuntime extends LicensingSettings {
  readonly clock: Clock | undefined;
  readonly time: Time;
  readonly clientIds: ClientIdStore;
  /** Handed on, so that the engine imports nothing of what a page loads first, and a bundler need not split that. */
  readonly platform: LicensingPlatform;
  /** How long a check that nobody awaits may keep the process alive. */
  readonly exitDelay: number;
}

export function runtimeOf({ runtime }: LicensingActorInput): LicensingRuntime {
  return runtime?.reveal() as LicensingRuntime;
}
