import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { Packet } from '../protocol/decode-packet.js';
import { readReply } from '../protocol/read-reply.js';
import type { Request } from '../protocol/request.js';
import type { Call } from './call.js';
import { DOUBT, eventOfRefusal, eventOfSuccess, isAboutUser } from './chart-events.js';
import type { SessionServices } from './session-services.js';

/** Tells the session chart what replies change, however late or out of order they come. */
export class Reporter {
  readonly #services: SessionServices;
  /** Requests whose callers gave up, and whose replies may still change the session. */
  readonly #abandoned = new Map<number, Request>();
  #authorizationId = 0;
  /** The latest question about the user that has been answered. */
  #answeredId = 0;

  constructor(services: SessionServices) {
    this.#services = services;
  }

  /** `at` is when the reply arrived, which a remainder of license time counts from. */
  report({ id, spec, sends }: Call, isOk: boolean, outcome: unknown, at: number): void {
    this.#send(id, spec.request, isOk, outcome, at);
    // A reply that the server stored is as old as the broken link, and may have been overtaken since.
    if (sends > 1 && id === this.#authorizationId) this.#services.session.send(DOUBT);
  }

  /** The caller gave up on a request that the server may run all the same. */
  abandon({ id, spec: { request } }: Call, canBeAnswered: boolean): void {
    if (canBeAnswered) this.#abandoned.set(id, request);
    else if (request.operation.changesState) this.#services.session.send({ type: 'outcome.unknown' });
  }

  /** Takes a reply that no call is waiting for. */
  receiveLate(packet: Packet): void {
    const id = packet.id as number;
    const request = this.#abandoned.get(id);
    if (!request) return;
    this.#abandoned.delete(id);
    const at = this.#services.time.now();
    let outcome: unknown;
    let isOk = true;
    try {
      outcome = readReply(this.#services.settings, request, packet, at);
    } catch (error) {
      outcome = error;
      isOk = false;
    }
    this.#send(id, request, isOk, outcome, at);
  }

  /** No abandoned request will be answered now. */
  loseLink(): void {
    const isUnknown = [...this.#abandoned.values()].some(({ operation }) => operation.changesState);
    this.#abandoned.clear();
    if (isUnknown) this.#services.session.send({ type: 'outcome.unknown' });
  }

  /** The session is over, and the next one's ids may be lower. */
  reset(): void {
    this.#abandoned.clear();
    this.#authorizationId = this.#answeredId = 0;
  }

  #send(id: number, request: Request, isOk: boolean, outcome: unknown, at: number): void {
    // A reply about the user before is not about this one, and an old OK lifts no newer denial.
    if (isAboutUser(request) && (id < this.#authorizationId || (isOk && id < this.#answeredId))) return;
    const event = isOk
      ? eventOfSuccess(request, outcome, at)
      : eventOfRefusal(request, outcome as BlazeauthError, at);
    if (!event) return;
    if (event.type === 'server.authorized') this.#authorizationId = id;
    if (isAboutUser(request)) this.#answeredId = Math.max(id, this.#answeredId);
    this.#services.session.send(event);
  }
}
