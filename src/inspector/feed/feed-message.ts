/** A transition, by the dotted paths of its states. The root's path is empty. */
export interface Move {
  /** Empty for an `always` transition. */
  readonly event: string;
  readonly source: string;
  /** Absent when the transition only runs actions. */
  readonly target?: string | undefined;
}

interface Stamped {
  readonly sessionId: string;
  /** Milliseconds since 1970. Not part of the `@xstate/inspect` protocol, whose receivers pass it on. */
  readonly at: number;
  /** Marks a message that was kept from a part of the history that was dropped. Others lay around it. */
  readonly isExcerpt?: boolean | undefined;
}

export interface RegisterMessage extends Stamped {
  readonly type: 'service.register';
  readonly id: string;
  readonly parent?: string | undefined;
  readonly machine: string;
  readonly state: string;
}

export interface StateMessage extends Stamped {
  readonly type: 'service.state';
  readonly state: string;
  /** The transitions that led here. Like `at`, an addition to the protocol. */
  readonly moves: readonly Move[];
}

export interface StopMessage extends Stamped {
  readonly type: 'service.stop';
  /** The message of what the actor threw, if that is why it stopped. An addition to the protocol. */
  readonly error?: string | undefined;
}

/** A message of the `@xstate/inspect` protocol, in which `machine`, `state` and `event` are JSON text. */
export type FeedMessage =
  | RegisterMessage
  | StateMessage
  | (Stamped & { readonly type: 'service.event'; readonly event: string })
  | StopMessage;

/** Where `connectInspector` sends these messages. Viewers read them at every other path. */
export const INTAKE_PATH = '/intake';

/** Room for the definition of a chart with thousands of states. */
export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

/** The close code for an application that sends anything else. */
export const NOT_UNDERSTOOD = 1008;
