import { randomUUID } from 'node:crypto';
import type { Account, License } from '../data/catalog.js';
import type { Connection } from './connection.js';
import { ReplyMemory } from './reply-memory.js';
import { ReplyQueue } from './reply-queue.js';
import type { Infrastructure } from '../infrastructure.js';
import type { Cancel } from '../timeline.js';
import { ValueStore } from './value-store.js';
import type { Closure } from '../wire/codec.js';
import type { EmulatorEvent } from '../wire/wire-numbers.js';

type Host = Infrastructure & { readonly sessions: Set<ServerSession> };

/** What the server remembers of one client. In the flat dialect it outlives a broken link. */
export class ServerSession {
  readonly number: number;
  readonly values: ValueStore;
  readonly replies = new ReplyMemory();
  readonly outgoing: ReplyQueue;
  connection: Connection | undefined;
  /** Set by a successful initialize. */
  clientId: string | undefined;
  /** What the session is authorized as. */
  holder: License | Account | undefined;
  subscribed = false;
  failedKeyLookups = 0;
  readonly #service: Host;
  readonly #cancelDeadline: Cancel;
  readonly #missedEvents: string[] = [];
  #cancelExpiry: Cancel | undefined;
  #cancelForgetting: Cancel | undefined;
  #resumeIds: string[] = [];

  constructor(number: number, service: Host) {
    this.number = number;
    this.#service = service;
    this.values = new ValueStore(service.time);
    this.outgoing = new ReplyQueue(service.settings.readings);
    this.#cancelDeadline = service.time.after(service.settings.initDeadline, () =>
      this.end({ code: 4202, reason: 'not initialized in time' }),
    );
    service.sessions.add(this);
  }

  issueResumeId(): string {
    const id = randomUUID();
    this.#resumeIds.push(id);
    return id;
  }

  answersTo(resumeId: string): boolean {
    return this.#resumeIds.includes(resumeId);
  }

  /** Only a packet proves that the client saw the latest id, so older ones work until then. */
  retireOldResumeIds(): void {
    if (this.#resumeIds.length > 1) this.#resumeIds = this.#resumeIds.slice(-1);
  }

  attach(connection: Connection): void {
    this.#cancelForgetting?.();
    this.connection?.drop();
    this.connection = connection;
    for (const frame of this.#missedEvents.splice(0)) connection.send(frame);
  }

  /** The link broke. */
  detach(): void {
    const { wire, time, settings } = this.#service;
    this.connection = undefined;
    if (wire.isFlat) this.#cancelForgetting = time.after(settings.resumeWindow, () => this.end());
    else this.end();
  }

  initialize(clientId: string): void {
    this.clientId = clientId;
    this.#cancelDeadline();
  }

  authorize(holder: License | Account | undefined): void {
    this.holder = holder;
    this.watchExpiry();
  }

  /** Call whenever the holder's license time may have changed. */
  watchExpiry(): void {
    const { catalog, settings, time } = this.#service;
    this.#cancelExpiry?.();
    if (settings.readings.expiryEvent === 'none') return;
    const left = ((this.holder && catalog.expiryOf(this.holder)) ?? 0) - time.now();
    if (left > 0) this.#cancelExpiry = time.after(left, () => this.notify('SubscriptionExpired'));
  }

  /** Sends a panel event, if the client listens. */
  notify(event: EmulatorEvent | number, content?: Readonly<Record<string, string>>): void {
    const { wire, settings, observe } = this.#service;
    const { eventOrder, missedEvents } = settings.readings;
    const listening = wire.isFlat ? this.subscribed : this.clientId !== undefined;
    if (!listening) return;
    const marks = observe?.({ session: this.number, holder: this.holder, event });
    const frame = wire.event(event, { content, ...marks });
    if (eventOrder === 'inTurn') this.outgoing.flush();
    if (this.connection?.isOpen) this.connection.send(frame);
    else if (missedEvents === 'delivered') this.#missedEvents.push(frame);
  }

  /** Ends it for good, closing its socket when given a closure. */
  end(closure?: Closure): void {
    this.outgoing.flush();
    if (closure) this.connection?.close(closure);
    this.connection = undefined;
    this.#service.sessions.delete(this);
    this.#cancelDeadline();
    this.#cancelExpiry?.();
    this.#cancelForgetting?.();
    this.values.clear();
  }
}
