import type { AnyActorLogic, AnyActorRef } from 'xstate';
import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';
import type { Block } from './block.js';
import type { ActivationKind, PreparedActivation, TabStatus } from './events.js';
import type { FullLicensingSnapshot, LicensingProblem } from './snapshot.js';
import {
  defaultLicensingPolicy,
  type LicenseRecord,
  type LicenseTerms,
  type LicensingPolicy,
  type Schedule,
  type Standing,
} from './standing.js';
import { isSameUser, type UserMark } from './user.js';

export interface LicensingInput {
  readonly policy?: Partial<LicensingPolicy> | undefined;
  /** An actor, such as the parent, to be sent every notice that licensing emits. */
  readonly listener?: AnyActorRef | undefined;
}

/** The charts that load with the session's code, wired, and the input that each needs besides licensing's own. */
export interface Engine {
  readonly link: { readonly logic: AnyActorLogic; readonly input: object };
  readonly lease: { readonly logic: AnyActorLogic; readonly input: object } | null;
  /** The facade of a link's session. */
  sessionOf(link: AnyActorRef): unknown;
}

/** The activation, sign-up or redemption that is under way. */
export interface Activation {
  readonly kind: ActivationKind;
  readonly timeout: number | null;
  readonly prepared: PreparedActivation | null;
  /** The id of its link chart, once the engine has loaded. */
  readonly link: string | null;
}

export interface PendingCheck {
  /** The application asked, so another tab's connection will not do. */
  readonly isDemanded: boolean;
  readonly clientId: string;
  /** The number of the request that reads the store for this check. Later requests do not hold it up. */
  readonly serial: number;
  readonly now: number;
}

export interface LicensingContext extends Standing {
  /** Secrets and services that never change. The chart only passes them on. */
  readonly runtime: Sealed | null;
  readonly listener: AnyActorRef | null;
  readonly appName: string | null;
  /** The `license` option, as the record that stands for it until the server has accepted it. */
  readonly configured: LicenseRecord | null;

  /** Attempts that have failed since the server last confirmed the user. */
  readonly attempt: number;
  /** Why the last of them failed. */
  readonly error: Fault | null;
  /** What is in the way of the connection. */
  readonly problem: LicensingProblem | null;
  readonly block: Block | null;

  readonly clientId: string | null;
  readonly lastUser: UserMark | null;
  /** The number of the latest request to the store, and of the latest that it has settled. */
  readonly store: { readonly requested: number; readonly settled: number } | null;
  readonly storeError: Fault | null;

  /** The charts that load late. */
  readonly engine: Sealed<Engine> | null;
  /** How many link charts there have been, and the id of the present user's. */
  readonly links: number;
  readonly link: string | null;
  /** A check that waits for the engine and the store before it goes to the link. */
  readonly pendingCheck: PendingCheck | null;
  /** Whether the application has asked for the session, for a while or for good. */
  readonly sessionUse: 'borrowed' | 'kept' | null;
  /** What another tab that holds the lease has said. */
  readonly leader: TabStatus | null;

  /** The label of the activation that is under way. */
  readonly ref: string | undefined;
  readonly activation: Activation | null;
  /** The last key that was to join an account, and what the account had before the first attempt. */
  readonly keyToAdd: { readonly given: Sealed; readonly termsBefore: LicenseTerms } | null;

  /** What the listener, the ticker and the lease chart were last told. */
  readonly published: Sealed<FullLicensingSnapshot> | null;
  readonly schedule: Schedule | null;
  readonly tabStatus: TabStatus | null;
  /** The sign-in whose copies of variables and files may be kept: null for nobody's, and undefined until known. */
  readonly copiesOwner?: string | null;
}

/** The states below `known` always have a record. */
export type KnownContext = LicensingContext & { readonly record: LicenseRecord };

export function initialContext(input: LicensingInput | void): LicensingContext {
  return {
    runtime: null,
    listener: input?.listener ?? null,
    appName: null,
    configured: null,
    policy: { ...defaultLicensingPolicy, ...input?.policy },
    record: null,
    now: 0,
    clockTime: 0,
    graceUntil: 0,
    chance: 1,
    attempt: 0,
    error: null,
    problem: null,
    block: null,
    clientId: null,
    lastUser: null,
    store: null,
    storeError: null,
    engine: null,
    links: 0,
    link: null,
    pendingCheck: null,
    sessionUse: null,
    leader: null,
    ref: undefined,
    activation: null,
    keyToAdd: null,
    published: null,
    schedule: null,
    tabStatus: null,
  };
}

export function hasConfiguredKey({ configured, record }: LicensingContext): boolean {
  return isSameUser(configured?.proof, record?.proof);
}

/** The tab that connects for this user, if it is another one. */
export function leaderOf({ leader, record }: LicensingContext): TabStatus | null {
  return leader && leader.userId === record?.userId ? leader : null;
}
