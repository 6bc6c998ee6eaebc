import { requestMachine, type RequestAction, type RequestEventType } from '../../machines/request.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import type { Packet } from '../protocol/decode-packet.js';
import { encodePacket } from '../protocol/dialect.js';
import { checkReplyType, readReply } from '../protocol/read-reply.js';
import type { Call, CallSpec } from './call.js';
import { timeoutError, unknownOutcomeError } from './call-errors.js';
import type { Arrival } from './chart-events.js';
import { UserConversation } from './user-conversation.js';
import { createRequest } from '../protocol/request.js';
import { ownTimeout } from './settings.js';
import { Deadlines } from './deadlines.js';
import type { Link } from './link.js';
import { startMirror } from './mirror.js';
import { Outbox } from './outbox.js';
import { Reporter } from './reporter.js';
import { ChartState } from './stepper.js';
import type { SessionServices } from './session-services.js';
import { Backpressure } from './backpressure.js';

const NO_BYTES = new Uint8Array(0);
const NO_REPLY: Arrival = { fields: {}, at: 0, delay: 0 };

/** The events whose error an inspector is shown. An abort's reason is the application's, and may be secret. */
const FAILURES: ReadonlySet<RequestEventType> = new Set([
  'reply.failed',
  'refuse',
  'timeout',
  'session.ended',
]);

/** The request chart's first state, for calls that may not and that may be repeated. */
const initialStates: Call['state'][] = [];

/** Steps the request chart for every call of one session, and carries out what the chart says. */
export class Dispatcher {
  link: Link | undefined;
  readonly backpressure: Backpressure;
  readonly deadlines: Deadlines;
  readonly user: UserConversation;
  readonly reporter: Reporter;
  /** Told when the session ends, for work that outlives its request. */
  readonly endListeners = new Set<(error: BlazeauthError) => void>();
  readonly #services: SessionServices;
  readonly #calls = new Map<number, Call>();
  readonly #outbox: Outbox;
  /** How many calls the application has made. */
  callCount = 0;
  #nextId = 1;
  /** The reply in hand. */
  #arrival = NO_REPLY;

  constructor(services: SessionServices) {
    this.#services = services;
    this.user = new UserConversation(services);
    this.reporter = new Reporter(services, this.user);
    this.deadlines = new Deadlines(services.time, this.#calls, (call) =>
      this.step(call, 'timeout', timeoutError(call, services.session.getSnapshot().context.error)),
    );
    this.#outbox = new Outbox(services, this.deadlines, this);
    this.backpressure = new Backpressure(this.deadlines, () => this.#calls.size - this.#outbox.waitingCount);
  }

  /** Whether a call or a download is under way. */
  get isBusy(): boolean {
    return this.#calls.size + this.endListeners.size > 0;
  }

  submit(spec: CallSpec): void {
    const { request, signal } = spec;
    if (signal?.aborted) return spec.reject(signal.reason);
    const id = this.#nextId++;
    if (!spec.isOwn) this.callCount++;
    // A stream that is half delivered cannot simply begin again.
    const repeatable = request.operation.repeatable && !spec.onChunk;
    const call: Call = {
      id,
      position: id,
      packet: 0,
      spec,
      state: (initialStates[Number(repeatable)] ??= ChartState.initial(requestMachine, { repeatable })),
      deadline: Infinity,
      sentAt: undefined,
      leaveLine: undefined,
      stopWatchingSignal: signal && onAbort(signal, () => this.step(call, 'abort', signal.reason)),
      mirror:
        this.#services.settings.inspect &&
        startMirror(this.#services, requestMachine, `request ${id}`, {
          repeatable,
          id,
          operation: request.name,
        }),
    };
    this.#calls.set(id, call);
    this.deadlines.start(call, spec.timeout);
    this.#outbox.accept(call);
  }

  /** Takes a reply, with the bytes that it announced if it was a header. One to an unknown id is ignored. */
  receive(packet: Packet, bytes: Uint8Array = NO_BYTES): void {
    const call = this.#calls.get(packet.id as number);
    if (!call) return this.reporter.receiveLate(packet);
    const { settings, session } = this.#services;
    const { request, onChunk } = call.spec;
    if (request.type === 'ping frame' || !call.state.on('reply.ok')) return;
    let event: RequestEventType = 'reply.ok';
    let outcome: unknown;
    const { at, delay } = (this.#arrival = this.reporter.arrivalOf(call, packet));
    try {
      if (onChunk) {
        checkReplyType(settings, request, packet);
        if (!packet.fields['status']) event = 'chunk';
        onChunk(packet.fields, bytes);
      }
      if (event !== 'chunk') outcome = readReply(settings, request, packet, at);
      if (request.name === 'ping') outcome = delay;
    } catch (error) {
      const isOccupied =
        (error as BlazeauthError).statusName === 'AlreadyAuthorized' &&
        request.operation.needs === 'unauthorized';
      // One logout must be enough, and a new session holds nobody.
      event = isOccupied && call.id === call.position && !call.spec.isOwn ? 'reply.occupied' : 'reply.failed';
      outcome = error;
    }
    this.step(call, event, outcome);
    this.#arrival = NO_REPLY;
    if (session.getSnapshot().hasTag('dialing')) session.send({ type: 'server.answered' });
  }

  /** A ping frame carries its call's id. A peer may answer only the latest of several. */
  receivePong(payload: Uint8Array): void {
    const id = Number(new TextDecoder().decode(payload));
    if (this.#calls.get(id)?.spec.request.type !== 'ping frame') return;
    for (const call of this.#calls.values()) {
      if (call.id > id) break;
      if (call.spec.request.type !== 'ping frame' || call.state.name !== 'pending') continue;
      this.step(call, 'reply.ok', this.#services.time.elapsed() - (call.sentAt ?? 0));
    }
  }

  attach(link: Link): void {
    this.link = link;
    this.backpressure.fit(link);
  }

  detach(link: Link): void {
    if (this.link !== link) return;
    this.link = undefined;
    this.backpressure.fit(undefined);
    for (const call of this.#calls.values()) {
      this.step(call, 'link.lost');
      this.#outbox.hold(call);
    }
    this.reporter.loseLink();
  }

  review(): void {
    this.#outbox.review();
  }

  /**
   * Another process has used ids in this session, perhaps after it saved its ticket, and perhaps several have.
   * A random start among 2^52 keeps clear of them all, without trusting a counter or a clock.
   */
  avoidUsedIds(): void {
    const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
    this.#nextId = 2 ** 48 + (high >>> 12) * 2 ** 32 + low;
    this.user.send({ type: 'session.inherited' });
  }

  replaceSession(): void {
    const { error } = this.#services.session.getSnapshot().context;
    this.user.send({ type: 'session.replaced' });
    for (const call of this.#calls.values()) {
      if (call.state.on('session.replaced'))
        this.step(call, 'session.replaced', unknownOutcomeError(call, error));
    }
  }

  end(error: BlazeauthError): void {
    this.link = undefined;
    this.backpressure.fit(undefined);
    for (const call of Array.from(this.#calls.values())) call.leaveLine?.();
    for (const listener of Array.from(this.endListeners)) listener(error);
    for (const call of Array.from(this.#calls.values())) this.step(call, 'session.ended', error);
    this.reporter.end();
    this.deadlines.stop();
  }

  /** Sends the request chart an event for one call. `outcome` is the result or error that it may end with. */
  step(call: Call, event: RequestEventType, outcome?: unknown): void {
    const step = call.state.on(event);
    if (!step) return;
    const from = call.state.name;
    call.state = step.to;
    call.mirror?.send({ type: event, ...(FAILURES.has(event) && { error: outcome }) });
    for (const action of step.actions) this.#carryOut(action, call, event, outcome, from);
  }

  #carryOut(
    action: RequestAction,
    call: Call,
    event: RequestEventType,
    outcome: unknown,
    from: string,
  ): void {
    const { spec } = call;
    switch (action) {
      case 'transmit':
        return this.#transmit(call, from === 'queued');
      case 'logOutFirst':
        return this.#logOutFirst(call, outcome as BlazeauthError);
      case 'restartDeadline':
        return this.deadlines.start(call, spec.timeout);
      case 'watchForLateReply':
        return this.reporter.abandon(call, from === 'pending');
      case 'release':
        this.#calls.delete(call.id);
        this.#outbox.remove(call);
        call.stopWatchingSignal?.();
        if (!this.link && this.#calls.size === 0) this.deadlines.stop();
        return this.backpressure.update();
      case 'report':
        if (event === 'reply.failed') this.reporter.fail(call, outcome as BlazeauthError, this.#arrival);
        else if (event === 'reply.ok' || event === 'skip')
          this.reporter.succeed(call, outcome, this.#arrival);
        return;
      case 'resolve':
      case 'reject':
        spec[action](outcome);
        if (spec.request.operation.changesState && call.packet > 0 && event !== 'session.ended')
          this.review();
    }
  }

  #logOutFirst(call: Call, error: BlazeauthError): void {
    const { settings } = this.#services;
    const ignore = (): void => {};
    this.reporter.fail(call, error, this.#arrival);
    this.#calls.delete(call.id);
    this.#calls.set((call.id = this.#nextId++), call);
    this.#outbox.hold(call);
    const request = createRequest(settings, 'logout', []);
    this.submit({ request, timeout: ownTimeout(settings), isOwn: true, resolve: ignore, reject: ignore });
  }

  #transmit(call: Call, isNew: boolean): void {
    const { settings, time, secrets } = this.#services;
    const { name, type, fields, operation } = call.spec.request;
    // A reply that the server stored is as old as the first packet.
    if (name === 'ping' || (isNew && operation.needsExplicitOk)) call.sentAt = time.elapsed();
    if (isNew) this.reporter.send(call);
    secrets.addFrom(fields);
    if (typeof type === 'number')
      this.link?.socket.sendText(encodePacket(settings.dialect, type, call.id, fields));
    else this.link?.socket.ping(new TextEncoder().encode(String(call.id)));
    if (this.link) call.spec.onSent?.(this.link);
    this.backpressure.update();
  }
}
