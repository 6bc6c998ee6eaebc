import type { SessionReport } from '../../machines/session/events.js';
import type { ChangeKind, UserEvent } from '../../machines/user/setup.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { Packet } from '../protocol/decode-packet.js';
import { readReply } from '../protocol/read-reply.js';
import type { Call } from './call.js';
import {
  DOUBT,
  eventOfRefusal,
  eventOfSuccess,
  isAboutUser,
  overtaken,
  type Arrival,
} from './chart-events.js';
import type { SessionServices } from './session-services.js';
import type { UserConversation } from './user-conversation.js';

function kindOf({ spec: { request } }: Call): ChangeKind | undefined {
  if (!request.operation.changesState) return undefined;
  return request.name === 'initialize' || request.name === 'logout' ? request.name : 'authorize';
}

/** Puts all that happens on the wire to the user chart, and tells the session chart what that one believes. */
export class Reporter {
  readonly #services: SessionServices;
  readonly #user: UserConversation;
  /** Calls whose callers gave up, and whose replies may still change the session. */
  readonly #abandoned = new Map<number, Call>();
  #packetsSent = 0;

  constructor(services: SessionServices, user: UserConversation) {
    this.#services = services;
    this.#user = user;
  }

  /** A call leaves for the first time in the server's present session. */
  send(call: Call): void {
    call.packet = ++this.#packetsSent;
    const kind = kindOf(call);
    if (kind) this.#tell({ type: 'change.sent', kind, packet: call.packet });
  }

  succeed(call: Call, result: unknown, arrival: Arrival): void {
    const { spec, packet, position } = call;
    const report = eventOfSuccess(spec.request, result, arrival);
    if (!report) return;
    if (isAboutUser(spec.request)) return this.#tell({ type: 'answer.ok', packet }, report);
    if (spec.request.operation.changesState)
      this.#tell({ type: 'change.accepted', packet, position }, report);
    if (report.type === 'server.denied') this.hear(report);
    else if (report.type !== 'server.authorized' && report.type !== 'server.loggedOut')
      this.#services.session.send(report);
  }

  fail({ spec: { request }, packet }: Call, error: BlazeauthError, { at }: Arrival): void {
    if (request.operation.changesState) {
      const isClear = error.code === 'status' && error.statusName !== 'AlreadyAuthorized';
      return this.#tell({ type: isClear ? 'change.refused' : 'change.unclear', packet });
    }
    const report = eventOfRefusal(request, error, at);
    if (report === DOUBT) this.hear(report);
    else if (report) this.#tell({ type: 'answer.denied', packet }, report);
  }

  /** Takes news of the user that answers no question, such as a panel event. */
  hear(report: SessionReport): void {
    const sent = this.#packetsSent;
    if ('denial' in report && report.denial) {
      // Where the server cleared the authorization, a question shows whether it was this one.
      const denial = { ...report.denial, askable: report.type === 'server.deauthorized' };
      this.#tell({ type: 'news.denial', denial, sent }, report);
    } else
      this.#tell({ type: report.type === 'server.unpaused' ? 'news.unpause' : 'news.unclear', sent }, report);
  }

  /** The caller gave up on a request that the server may run all the same. */
  abandon(call: Call, canBeAnswered: boolean): void {
    if (canBeAnswered) this.#abandoned.set(call.id, call);
    if (!kindOf(call)) return;
    this.#tell({ type: 'change.abandoned', packet: call.packet });
    if (!canBeAnswered) this.#tell({ type: 'link.lost', sent: this.#packetsSent });
  }

  /** Takes a reply that no call is waiting for. */
  receiveLate({ id, ...packet }: Packet): void {
    const call = this.#abandoned.get(id as number);
    if (!call) return;
    this.#abandoned.delete(call.id);
    const arrival = this.arrivalOf(call, packet);
    let result: unknown;
    try {
      result = readReply(this.#services.settings, call.spec.request, { id, ...packet }, arrival.at);
    } catch (error) {
      return this.fail(call, error as BlazeauthError, arrival);
    }
    this.succeed(call, result, arrival);
  }

  arrivalOf({ sentAt }: Call, { fields }: Pick<Packet, 'fields'>): Arrival {
    const { time } = this.#services;
    return { fields, at: time.now(), delay: sentAt === undefined ? 0 : time.elapsed() - sentAt };
  }

  /** No abandoned request will be answered now. */
  loseLink(): void {
    this.#abandoned.clear();
    this.#tell({ type: 'link.lost', sent: this.#packetsSent });
  }

  end(): void {
    this.#abandoned.clear();
    this.#user.end();
  }

  #tell(event: UserEvent, report?: SessionReport): void {
    const { session } = this.#services;
    for (const decision of this.#user.send(event)) {
      if (decision.type === 'askAgain') {
        if (report?.type === 'server.confirmed') session.send({ ...report, isOutdated: true });
        session.send({ type: 'question.due' });
      } else if (decision.type === 'distrustSession') session.send({ type: 'outcome.unknown' });
      else if (report?.type !== 'server.authorized') session.send(report as SessionReport);
      else if (decision.type !== 'authorize') session.send({ ...report, isWithheld: true });
      else {
        session.send(overtaken(report, decision.denial));
        if (decision.isInDoubt) session.send(DOUBT);
      }
    }
  }
}
