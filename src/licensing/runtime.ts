import type { ActorRefFrom } from 'xstate';
import type { licensingMachine } from '../../machines/licensing/chart.js';
import type { LicensingReport } from '../../machines/licensing/events.js';
import type { ActivationInput, LicensingActorInput } from '../../machines/licensing/setup.js';
import type { Time } from '../calls/clock.js';
import type { Identity } from '../protocol/arguments.js';
import type { Session } from '../session/session.js';
import type { LicensingSettings } from './options.js';
import type { LicensingPlatform } from './platform-contract.js';

export type LicensingActor = ActorRefFrom<typeof licensingMachine>;

export type Report = (event: LicensingReport) => void;

/** One user's session. It reports all that the session learns as vouched, refused or lost. */
export interface Link {
  readonly session: Session;
  /** From now on it reports. False if it has stopped. */
  adopt(report: Report): boolean;
  /** Sees to it that one of the three reports follows. */
  check(): void;
  hangUp(): void;
  stop(): void;
}

/** What belongs to the present user. */
export interface User {
  readonly report: Report;
  link: Link | undefined;
}

/** The part of licensing that loads with the session engine. */
export interface Dialer {
  /** Has the present user's link authorize, and first makes one if there is none. */
  check(): void;
  /** The authorized session. `ask` waits for the chart's answer, and first asks the server if that is wanted. */
  session(ask: (isWanted: boolean) => Promise<void>): Promise<Session>;
  /** Reports a success, and rejects with a refusal or an outage. After an abort it leaves nothing behind. */
  activate(input: ActivationInput, signal: AbortSignal, report: Report): Promise<void>;
}

/** What the actors of one licensing share. */
export interface LicensingRuntime extends LicensingSettings {
  readonly actor: LicensingActor;
  readonly time: Time;
  /** Handed on, so that the engine imports nothing of what a page loads first, and a bundler need not split that. */
  readonly platform: LicensingPlatform;
  /** How long a check that nobody awaits may hold the process. */
  readonly patience: number;
  /** Reports a fault of the store, each kind once. */
  readonly complain: (cause: unknown) => undefined;
  identity(): Promise<Identity>;
  /** Loads the session engine, the first time that there is something to dial. */
  dialer(): Promise<Dialer>;
  /** Brings the store and the chart into step, and waits for a silent store no longer than `timeout`. */
  sync(): Promise<void>;
  /** The rest is set by the actor that owns it, for as long as that runs. */
  keeper?: { sync(): Promise<void> };
  user?: User;
  /** Sends the chart a tick if one is due, or in any case. */
  look?: ((isForced?: boolean) => void) | undefined;
}

export function runtimeOf({ runtime }: LicensingActorInput): LicensingRuntime {
  return runtime?.reveal() as LicensingRuntime;
}
