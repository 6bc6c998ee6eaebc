import * as v from 'valibot';
import type { Connection } from '../server/connection.js';
import type { FaultQueue, LookupFault, ReplyGate, RequestFault } from './fault-plan.js';
import { fileFaultSchema, httpStatusSchema, type FileFault } from './file-fault.js';
import type { Service } from '../service.js';
import { validate, wholeNumber } from '../validate.js';
import type { EmulatorOperation, EmulatorStatus } from '../wire/wire-numbers.js';

/** Ends a fault, and lets through whatever it kept back. */
export type LiftFault = () => void;

/** How many occasions a fault applies to; `Infinity` lasts until it is lifted. */
export interface FaultRepeat {
  readonly times?: number;
}

/** A connection's number, as in `received`. Default: every open connection. */
export interface FaultTarget {
  readonly connection?: number;
}

/** Ways to make the network and the service misbehave. */
export interface EmulatorFaults {
  /** Cuts the link with no close frame. A flat session can be resumed. */
  drop(target?: FaultTarget): void;
  /** Closes with a code, which ends the session. */
  close(code: number, reason?: string, target?: FaultTarget): void;
  /** Makes open connections half-open: nothing is read or sent. New ones work. */
  stall(target?: FaultTarget): LiftFault;
  /** Sends a raw frame: text for a string, binary for bytes. */
  send(frame: string | Uint8Array, target?: FaultTarget): void;
  /** Runs requests at once but answers them late. Default: every operation. */
  delay(milliseconds: number, operation?: EmulatorOperation): LiftFault;
  /** Runs requests at once but keeps their replies until lifted. Default: every operation. */
  hold(operation?: EmulatorOperation): LiftFault;
  /** Answers the next such request with this status, and any `fields`, without running it. */
  failNext(
    operation: EmulatorOperation,
    status: EmulatorStatus | number,
    options?: FaultRepeat & { readonly fields?: Readonly<Record<string, unknown>> },
  ): LiftFault;
  /** Cuts the link on the next such request, `'before'` it runs or (the default) `'after'`, losing the reply. */
  dropNext(
    operation: EmulatorOperation,
    options?: FaultRepeat & { readonly when?: 'before' | 'after' },
  ): LiftFault;
  /** Neither runs nor answers the next such request. */
  ignoreNext(operation: EmulatorOperation, options?: FaultRepeat): LiftFault;
  /** Refuses upgrades with an HTTP status, by default until lifted. `retryAfter` is in milliseconds. */
  refuseHandshakes(status: number, options?: FaultRepeat & { readonly retryAfter?: number }): LiftFault;
  /** Makes the balancer fail, by default until lifted. */
  failLookups(fault: LookupFault, options?: FaultRepeat): LiftFault;
  /** Closes resumptions with 4400, by default until lifted. */
  failResumptions(options?: FaultRepeat): LiftFault;
  /** Cuts every link and forgets every session, like a node that crashed: resuming gets 4401. */
  forgetSessions(): void;
  /** Spoils the next download. Several calls apply to successive downloads. */
  file(fault: FileFault, options?: FaultRepeat): LiftFault;
  /** Lifts every fault. */
  clear(): void;
}

const timesSchema = v.union([v.literal(Infinity), wholeNumber(1)]);
const lookupSchema = v.union([
  wholeNumber(0),
  v.literal('hang'),
  v.strictObject({ status: httpStatusSchema, body: v.string() }),
]);
const closureSchema = v.object({
  code: v.pipe(
    wholeNumber(1000),
    v.check(
      (code) => code <= 1003 || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999),
      'must be 1000-1003, 1007-1014 or 3000-4999 (for 1006, use drop)',
    ),
  ),
  reason: v.pipe(v.string(), v.maxBytes(123, 'must fit in 123 bytes')),
});

/** @internal Its parameter would bring Node's types into a browser project. */
export function createFaults({ plan, wire, connections, sessions }: Service): EmulatorFaults {
  const inForce = new Set<LiftFault>();

  function liftable(undo: () => void): LiftFault {
    const lift = (): void => {
      if (inForce.delete(lift)) undo();
    };
    inForce.add(lift);
    return lift;
  }

  function enqueue<Fault>(
    queue: FaultQueue<Fault>,
    fault: Fault,
    times: number,
    undo?: () => void,
  ): LiftFault {
    const remove = queue.add(fault, validate(timesSchema, times, 'times'));
    return liftable(() => {
      remove();
      undo?.();
    });
  }

  function onRequest(fault: RequestFault, times = 1): LiftFault {
    wire.checkOperation(fault.operation);
    return enqueue(plan.requests, fault, times);
  }

  function addGate(gate: ReplyGate): LiftFault {
    if (gate.operation !== undefined) wire.checkOperation(gate.operation);
    plan.gates.add(gate);
    return liftable(() => {
      plan.gates.delete(gate);
      for (const send of gate.held.splice(0)) send();
    });
  }

  function select({ connection }: FaultTarget = {}): Connection[] {
    return [...connections].filter(({ number }) => (connection ?? number) === number);
  }

  return {
    drop(target) {
      for (const connection of select(target)) connection.drop();
    },
    close(code, reason = '', target) {
      const closure = validate(closureSchema, { code, reason }, 'close');
      const chosen = new Set<Connection | undefined>(select(target));
      for (const session of sessions) if (chosen.has(session.connection)) session.end(closure);
    },
    stall(target) {
      const stalled = select(target);
      for (const connection of stalled) connection.stall();
      return liftable(() => stalled.forEach((connection) => connection.unstall()));
    },
    send(frame, target) {
      for (const connection of select(target)) connection.send(frame);
    },
    delay: (milliseconds, operation) =>
      addGate({
        operation,
        delay: validate(v.pipe(v.number(), v.minValue(0)), milliseconds, 'delay'),
        held: [],
      }),
    hold: (operation) => addGate({ operation, held: [] }),
    failNext(operation, status, { fields, times } = {}) {
      wire.status(status);
      // Copying through JSON makes unsendable fields fail here, not inside the server.
      const copy = JSON.parse(JSON.stringify(fields ?? {})) as Record<string, unknown>;
      return onRequest({ operation, outcome: { status, fields: copy } }, times);
    },
    dropNext: (operation, { when = 'after', times } = {}) =>
      onRequest({ operation, drop: validate(v.picklist(['before', 'after']), when, 'when') }, times),
    ignoreNext: (operation, { times } = {}) => onRequest({ operation, ignore: true }, times),
    refuseHandshakes(status, { retryAfter, times = Infinity } = {}) {
      const schema = v.object({ status: httpStatusSchema, retryAfter: v.optional(wholeNumber(0)) });
      return enqueue(plan.handshakes, validate(schema, { status, retryAfter }, 'handshake fault'), times);
    },
    failLookups: (fault, { times = Infinity } = {}) =>
      enqueue(plan.lookups, validate(lookupSchema, fault, 'lookup fault'), times, () => {
        if (fault === 'hang') for (const answer of plan.hungLookups) answer();
      }),
    failResumptions: ({ times = Infinity } = {}) => enqueue(plan.resumptions, true, times),
    forgetSessions() {
      for (const connection of connections) connection.drop();
      for (const session of sessions) session.end();
    },
    file(given, { times = 1 } = {}) {
      validate(fileFaultSchema(wire.isFlat), given, 'file fault');
      if (given.status !== undefined) wire.status(given.status);
      const fault = { ...given };
      let release: (() => void) | undefined;
      plan.lifted.set(fault, new Promise((resolve) => (release = resolve)));
      return enqueue(plan.files, fault, times, release);
    },
    clear() {
      for (const lift of inForce) lift();
    },
  };
}
