import type { SavedActor } from '../recording/recording-file.js';
import { operationOf } from './actor-of.js';

// Twice the default limit on queued requests, so only actors that nobody ever stops can fill it.
export const MAX_ACTORS = 20_000;
// Room for a full queue of requests.
const MAX_CHARACTERS = 48 * 2 ** 20;
// An application that opens a session for each job would otherwise keep them all.
const MAX_STOPPED_OWNERS = 10;
// Nor is there an end to the ids that it may give to actors of its own.
const MAX_STOPPED_OTHERS = 50;

/** What `Excerpt` needs to know of a step. */
export interface Reading {
  readonly actor: SavedActor;
  /** Any text that is equal for equal states. */
  readonly state: string;
  readonly event: { readonly type: string };
  readonly context?: unknown;
  readonly isRunning: boolean;
  /** In characters. */
  readonly size: number;
}

interface Entry<Item> {
  readonly item: Item;
  readonly order: number;
  readonly size: number;
  readonly state: string;
  readonly eventType: string;
  /** The status and reason that the actor last published. */
  readonly standing: string | undefined;
}

interface Trace<Item> {
  readonly actor: SavedActor;
  /** By the reason for keeping it. One entry may be kept for several. */
  readonly entries: Map<string, Entry<Item>>;
  size: number;
  /** While it is stopped, what it is the latest of. */
  kind: string | undefined;
}

function standingOf(context: unknown): string | undefined {
  const { status, reason } = (context as { published?: Record<string, unknown> } | null)?.published ?? {};
  return typeof status === 'string' ? `${status} ${typeof reason === 'string' ? reason : ''}` : undefined;
}

/**
 * The few steps that are kept when a history drops its oldest. They are all the steps that the headline
 * reads, so it says the same whatever was dropped. The application, the inspector and the page each bound their
 * history with it. It keeps every running actor, and each owner's latest stopped actor of each kind.
 */
export class Excerpt<Item> {
  readonly #traces = new Map<string, Trace<Item>>();
  /** The key of the latest stopped actor, by its kind. */
  readonly #stopped = new Map<string, string>();
  readonly #stoppedOwners = new Set<string>();
  readonly #stoppedOthers = new Set<string>();
  /** The actors that give way first when there are too many, oldest first. */
  readonly #expendable = new Set<string>();
  #count = 0;
  #characters = 0;

  actor(key: string): SavedActor | undefined {
    return this.#traces.get(key)?.actor;
  }

  /** In the order in which they were added. */
  items(): Item[] {
    const entries = [...this.#traces.values()].flatMap(({ entries }) => [...new Set(entries.values())]);
    return entries.sort((a, b) => a.order - b.order).map(({ item }) => item);
  }

  add(item: Item, { actor, state, event, context, isRunning, size }: Reading): void {
    const trace = this.#traces.get(actor.key) ?? this.#begin(actor);
    const { entries } = trace;
    const last = entries.get('last');
    const published = actor.owner === undefined ? undefined : standingOf(context);
    const standing = published ?? last?.standing;
    const entry = { item, order: this.#count++, size, state, eventType: event.type, standing };
    if (!isRunning) {
      entries.set('stop', entry);
      this.#stop(trace, `${actor.chart ?? actor.id} ${operationOf(actor)} ${last?.eventType}`);
    } else {
      if (!last) entries.set('first', entry);
      // React stops an actor and starts the same one again.
      if (trace.kind !== undefined) this.#restart(trace, entry);
      // The step before a change shows that it was one.
      if (last && state !== last.state) entries.set('before change', last).set('change', entry);
      if (last && standing !== last.standing) entries.set('before onset', last).set('onset', entry);
      if (published) entries.set(`standing ${published}`, entry).set(`event ${event.type}`, entry);
      entries.set('last', entry);
    }
    const total = [...new Set(entries.values())].reduce((sum, each) => sum + each.size, 0);
    this.#characters += total - trace.size;
    trace.size = total;
    while (this.#traces.size > MAX_ACTORS || this.#characters > MAX_CHARACTERS) {
      const [oldest] = this.#expendable.size > 0 ? this.#expendable : this.#traces.keys();
      this.#drop(oldest as string);
    }
  }

  #begin(actor: SavedActor): Trace<Item> {
    const trace: Trace<Item> = { actor, entries: new Map(), size: 0, kind: undefined };
    this.#traces.set(actor.key, trace);
    if (actor.owner === undefined || actor.subject !== undefined) this.#expendable.add(actor.key);
    return trace;
  }

  #restart(trace: Trace<Item>, entry: Entry<Item>): void {
    trace.entries.set('restart', entry);
    this.#unlist(trace);
  }

  #stop(trace: Trace<Item>, kind: string): void {
    const { key, owner } = trace.actor;
    this.#unlist(trace);
    trace.kind = `${owner} ${kind}`;
    const previous = this.#stopped.get(trace.kind);
    if (previous !== undefined) this.#drop(previous);
    this.#stopped.set(trace.kind, key);
    if (owner !== undefined) this.#expendable.delete(key);
    else if (this.#stoppedOthers.add(key).size > MAX_STOPPED_OTHERS)
      this.#drop([...this.#stoppedOthers][0] as string);
    if (owner !== key || this.#stoppedOwners.add(key).size <= MAX_STOPPED_OWNERS) return;
    const [oldest] = this.#stoppedOwners;
    for (const { actor } of this.#traces.values()) if (actor.owner === oldest) this.#drop(actor.key);
  }

  /** Takes an actor off the lists of stopped ones. */
  #unlist(trace: Trace<Item>): void {
    if (trace.kind !== undefined) this.#stopped.delete(trace.kind);
    trace.kind = undefined;
    this.#stoppedOwners.delete(trace.actor.key);
    this.#stoppedOthers.delete(trace.actor.key);
  }

  #drop(key: string): void {
    const trace = this.#traces.get(key) as Trace<Item>;
    this.#unlist(trace);
    this.#characters -= trace.size;
    this.#traces.delete(key);
    this.#expendable.delete(key);
  }
}
