import * as accounts from '../operations/accounts.js';
import * as files from '../operations/files.js';
import { badBody, type Call, type Handler } from '../operations/handler.js';
import type { Outcome } from '../wire/outcome.js';
import { authorizeByLicense, getCurrentLicense } from '../operations/licenses.js';
import * as sessions from '../operations/session.js';
import * as values from '../operations/values.js';
import type { ReceivedPacket } from '../log/entries.js';
import type { EmulatorOperation } from '../wire/wire-numbers.js';

type Handling = Pick<ReceivedPacket, 'ran' | 'repeated' | 'status'>;

const handlers: Record<EmulatorOperation, Handler> = {
  ...sessions,
  ...accounts,
  ...values,
  ...files,
  authorizeByLicense,
  getCurrentLicense,
};

/** Takes one packet through the rate limit, de-duplication and the faults to its operation, and answers it. */
export function handlePacket(call: Call): Handling {
  const { service, session, connection, packet } = call;
  const { wire, limiter, plan, settings, observe } = service;
  const deliver = (send: () => void): void =>
    plan.deliver(packet.operation, () => session.outgoing.add(send));
  const stored = session.replies.get(packet.id);
  const unrun: Handling = { ran: false, repeated: stored !== undefined, status: undefined };

  const refusal = limiter.spend(session);
  if (refusal && wire.isFlat) {
    session.end({ code: 4201, reason: refusal });
    return unrun;
  }
  if (stored !== undefined) {
    if (settings.readings.repeatedId === 'answered') deliver(() => connection.send(stored));
    return unrun;
  }
  if (session.clientId === undefined && packet.operation !== 'initialize') {
    session.end({ code: 4200, reason: 'initialize first' });
    return unrun;
  }

  const fault = refusal ? undefined : plan.requests.take(({ operation }) => operation === packet.operation);
  if (fault?.drop === 'before') connection.drop();
  if (fault?.drop === 'before' || fault?.ignore) return unrun;

  const forced: Outcome | undefined = refusal ? { status: 'RateLimited' } : fault?.outcome;
  const outcome = forced ?? handlers[packet.operation](call);
  const { status, fields, close, afterwards } = outcome;
  const ran = !forced && outcome !== badBody;
  let reply: string | undefined;
  if (status !== undefined || fields) {
    const marks = observe?.({ session: session.number, holder: session.holder, packet, outcome, ran });
    reply = wire.reply(packet, { ...fields, status: status && wire.status(status), ...marks });
    if (wire.isFlat) session.replies.set(packet.id, reply);
  }
  if (fault?.drop === 'after') connection.drop();
  deliver(() => {
    if (reply !== undefined) connection.send(reply);
    if (close) session.end(close);
    afterwards?.();
  });
  return { ran, repeated: false, status };
}
