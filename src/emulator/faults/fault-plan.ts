import type { FileFault } from './file-fault.js';
import type { Outcome } from '../wire/outcome.js';
import type { Timeline } from '../timeline.js';
import type { EmulatorOperation } from '../wire/wire-numbers.js';

/** A balancer error code, a raw HTTP answer, or no answer at all. */
export type LookupFault = number | 'hang' | { readonly status: number; readonly body: string };

export interface RequestFault {
  readonly operation: EmulatorOperation;
  readonly outcome?: Outcome;
  readonly drop?: 'before' | 'after';
  readonly ignore?: boolean;
}

/** Keeps the replies to one operation, or to all, for `delay` ms or else until it is removed. */
export interface ReplyGate {
  readonly operation: EmulatorOperation | undefined;
  readonly delay?: number;
  readonly held: (() => void)[];
}

/** Faults that wait for their occasion, oldest first. */
export class FaultQueue<Fault> {
  readonly #entries = new Set<{ fault: Fault; times: number }>();

  add(fault: Fault, times: number): () => void {
    const entry = { fault, times };
    this.#entries.add(entry);
    return () => void this.#entries.delete(entry);
  }

  take(applies?: (fault: Fault) => boolean): Fault | undefined {
    for (const entry of this.#entries) {
      if (applies && !applies(entry.fault)) continue;
      if (--entry.times <= 0) this.#entries.delete(entry);
      return entry.fault;
    }
    return undefined;
  }
}

/** The faults in force, as the serving code sees them. */
export class FaultPlan {
  readonly lookups = new FaultQueue<LookupFault>();
  readonly handshakes = new FaultQueue<{
    readonly status: number;
    readonly retryAfter?: number | undefined;
  }>();
  readonly resumptions = new FaultQueue<true>();
  readonly requests = new FaultQueue<RequestFault>();
  readonly files = new FaultQueue<FileFault>();
  readonly gates = new Set<ReplyGate>();
  /** Resolves when a file fault is lifted. */
  readonly lifted = new WeakMap<FileFault, Promise<void>>();
  /** Answers owed to the lookups that hang. */
  readonly hungLookups = new Set<() => void>();
  readonly #time: Timeline;

  constructor(time: Timeline) {
    this.#time = time;
  }

  /** Runs `send` now, or when the first gate that covers the operation lets it. */
  deliver(operation: EmulatorOperation, send: () => void): void {
    for (const gate of this.gates) {
      if ((gate.operation ?? operation) !== operation) continue;
      if (gate.delay === undefined) gate.held.push(send);
      else this.#time.after(gate.delay, send);
      return;
    }
    send();
  }
}
