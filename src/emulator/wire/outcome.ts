import type { Closure, Fields } from './codec.js';
import type { EmulatorStatus } from './wire-numbers.js';

/** A reply is sent when there is a status or there are fields; a close follows it. */
export interface Outcome {
  readonly status?: EmulatorStatus | number;
  readonly fields?: Fields | undefined;
  readonly close?: Closure;
  /** Runs once the reply has been sent. */
  readonly afterwards?: () => void;
}
