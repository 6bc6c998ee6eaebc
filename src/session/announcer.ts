import { noEntitlement, type EntitlementData } from '../../machines/entitlement/terms.js';
import type { SessionNotice } from '../../machines/session/events.js';
import { selectEntitlement, selectState, type SessionState } from '../../machines/session/selectors.js';
import { errorOf } from '../calls/error-of.js';
import type { SessionActor } from '../calls/session-services.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import { soon } from '../base/soon.js';
import { viewOf, type Entitlement } from './entitlement.js';
import type { PanelEvent } from '../protocol/panel-events.js';
import { ticketOf, type ResumeTicket } from './ticket.js';

export interface Shutdown {
  /** The server's close code; null when we closed, or when the link just broke. */
  readonly code: number | null;
  readonly reason: string;
  readonly error?: BlazeauthError;
}

export interface SessionEvents {
  state: SessionState;
  panel: PanelEvent;
  entitlement: Entitlement;
  /** The link broke or a redial failed, and redial number `attempt` is scheduled. */
  reconnecting: { readonly attempt: number; readonly error: BlazeauthError | undefined };
  reconnected: { readonly resumed: boolean };
  /** The ticket to store, or null to delete the stored one. */
  ticket: ResumeTicket | null;
  /** Once for each lifecycle. */
  shutdown: Shutdown;
  /** A fault that belongs to no call, or whatever another listener threw. */
  error: Error;
}

type Listener = (payload: never) => unknown;

/** Turns an actor's snapshots and notices into the facade's events. It remembers only what it last announced. */
export class Announcer {
  readonly #actor: SessionActor;
  readonly #listeners: Readonly<Record<keyof SessionEvents, Set<Listener>>> = {
    state: new Set(),
    panel: new Set(),
    entitlement: new Set(),
    reconnecting: new Set(),
    reconnected: new Set(),
    ticket: new Set(),
    shutdown: new Set(),
    error: new Set(),
  };
  /** How many commands wait for their turn. */
  #postponed = 0;
  #depth = 0;
  #state: SessionState;
  #entitlement: EntitlementData;
  #ticket = 'null';
  #subscriptions: { unsubscribe(): void }[] = [];

  constructor(actor: SessionActor) {
    this.#actor = actor;
    this.#state = selectState(actor.getSnapshot());
    this.#entitlement = selectEntitlement(actor.getSnapshot());
    this.#subscribe();
  }

  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: (payload: SessionEvents[Name]) => unknown,
  ): () => void {
    if (!Object.hasOwn(this.#listeners, name) || typeof listener !== 'function') {
      throw invalidArgument(`on() takes one of ${Object.keys(this.#listeners).join(', ')}, and a function.`);
    }
    this.#subscribe();
    if (name === 'ticket' && this.#listeners.ticket.size === 0)
      this.#ticket = JSON.stringify(ticketOf(this.#actor));
    // A wrapper of its own, so that one function can be added twice and removed once.
    const entry: Listener = (payload) => listener(payload);
    this.#listeners[name].add(entry);
    return () => void this.#listeners[name].delete(entry);
  }

  /** Runs a command in order, and never inside a listener, where the actor is still in mid-step. */
  inTurn(command: () => void): void {
    if (this.#depth > 0 || this.#postponed > 0) this.postpone(command);
    else command();
  }

  /** Runs a command once the present task is over, and holds all later ones behind it. */
  postpone(command: () => void): void {
    this.#subscribe();
    this.#postponed++;
    soon(() => {
      this.#postponed--;
      command();
    });
  }

  /** React stops and restarts an actor, which drops its subscribers, so this is renewed often. */
  #subscribe(): void {
    const { observers } = this.#actor as unknown as { observers?: Set<unknown> };
    if (observers?.has(this.#observer)) return;
    for (const subscription of this.#subscriptions) subscription.unsubscribe();
    this.#subscriptions = [
      this.#actor.subscribe(this.#observer),
      this.#actor.on('*', (notice) => this.#hear(notice)),
    ];
  }

  readonly #observer = {
    next: (): void => this.#catchUp(),
    error: (error: unknown): void => this.#stopped(error),
    complete: (): void => this.#stopped(),
  };

  #stopped(error?: unknown): void {
    const wasLive = this.#state !== 'idle' && this.#state !== 'closed';
    if (error !== undefined) this.#emit('error', error as Error);
    this.#catchUp();
    if (wasLive) this.#emit('shutdown', { code: null, reason: '' });
  }

  #catchUp(state: SessionState = selectState(this.#actor.getSnapshot())): void {
    if (state !== this.#state) this.#emit('state', (this.#state = state));
    const entitlement = state === 'closed' ? noEntitlement : selectEntitlement(this.#actor.getSnapshot());
    if (
      entitlement !== this.#entitlement &&
      JSON.stringify(entitlement) !== JSON.stringify(this.#entitlement)
    ) {
      this.#emit('entitlement', viewOf((this.#entitlement = entitlement)));
    }
    if (this.#listeners.ticket.size === 0) return;
    const ticket = ticketOf(this.#actor);
    const text = JSON.stringify(ticket);
    if (text === this.#ticket) return;
    this.#ticket = text;
    this.#emit('ticket', ticket);
  }

  #hear(notice: SessionNotice): void {
    // A connect that cuts a shutdown short passes through `closed` without resting there.
    this.#catchUp(notice.type === 'session.shutdown' ? 'closed' : undefined);
    switch (notice.type) {
      case 'session.panel':
        return this.#emit('panel', notice.event.reveal() as PanelEvent);
      case 'session.reconnecting':
        return this.#emit('reconnecting', {
          attempt: notice.attempt,
          error: notice.error ? errorOf(notice.error) : undefined,
        });
      case 'session.reconnected':
        return this.#emit('reconnected', { resumed: notice.resumed });
      case 'session.error':
        return this.#emit('error', errorOf(notice.error));
      case 'session.shutdown': {
        const { code, reason, error } = notice;
        return this.#emit('shutdown', { code, reason, ...(error && { error: errorOf(error) }) });
      }
    }
  }

  #emit<Name extends keyof SessionEvents>(name: Name, payload: SessionEvents[Name]): void {
    const listeners = this.#listeners[name];
    const failed = (error: unknown): void => {
      if (name === 'error') return;
      const isError = error instanceof Error || classOf(error) === 'Error';
      this.#emit(
        'error',
        isError ? (error as Error) : new Error('A listener threw the cause.', { cause: error }),
      );
    };
    this.#depth++;
    for (const listener of Array.from(listeners)) {
      try {
        const result = listeners.has(listener) && listener(payload as never);
        if (classOf(result) === 'Promise') (result as Promise<unknown>).catch(failed);
      } catch (error) {
        failed(error);
      }
    }
    this.#depth--;
  }
}
