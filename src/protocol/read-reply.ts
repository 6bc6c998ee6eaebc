import type * as v from 'valibot';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { cappedWait } from '../base/retry-after.js';
import type { Packet } from './decode-packet.js';
import { operations, type OperationName } from './operations.js';
import { packetTypeOf, type Request, type Wire } from './request.js';
import { STATUS_OK, statusError } from './statuses.js';

/** Whether the dialect has a packet of this number. */
export function isKnownType(wire: Wire, type: number | undefined): boolean {
  return (Object.keys(operations) as OperationName[]).some((name) => packetTypeOf(wire, name) === type);
}

/** Throws unless an envelope carries the type that its request had. */
export function checkReplyType(wire: Wire, request: Request, { type }: Packet): void {
  if (type === undefined || type === request.type) return;
  // Which type a resumed stream carries is unknown.
  if (request.name === 'resumeTransfer' && type === packetTypeOf(wire, 'download')) return;
  if (isKnownType(wire, type)) throw wrongShape(request.name, `it has type ${type}`);
  const message = `The server answered ${request.name} with the unknown packet type ${type}. Update this package.`;
  throw new BlazeauthError('unsupported', message);
}

/** The result of a request, or the `BlazeauthError` that its reply amounts to, thrown. */
export function readReply(wire: Wire, request: Request, packet: Packet, now: number): unknown {
  const { name, operation } = request;
  checkReplyType(wire, request, packet);
  const status = packet.fields['status'] ?? 0;
  if (status === 0) {
    if (wire.dialect === 'flat' || operation.needsExplicitOk) throw wrongShape(name, 'it has no status');
  } else if (status !== STATUS_OK) {
    if (typeof status !== 'number') throw wrongShape(name, 'its status is not a number');
    const seconds = packet.fields['retry_after'];
    const wait = typeof seconds === 'number' ? seconds * 1000 : NaN;
    const { license, websocket_api_key, socket_api_key } = request.fields;
    // The limit on new accounts lasts a day. It holds up no other request, so the caller is told all of it.
    const retryAfter = cappedWait(wait, name === 'createAccount' ? Infinity : undefined);
    const error = statusError(
      wire.dialect,
      name,
      status,
      retryAfter,
      license ?? websocket_api_key ?? socket_api_key,
    );
    if (operation.ifAbsent && error.statusName === operation.ifAbsent.status)
      return operation.ifAbsent.result;
    throw error;
  }
  try {
    return operation.reply(packet.fields, wire.dialect, now);
  } catch (error) {
    throw malformedReply(name, (error as v.ValiError<v.GenericSchema>).issues);
  }
}

/** Valibot's issues quote the reply, so only the field's name is passed on. */
export function malformedReply(name: string, [issue]: readonly v.BaseIssue<unknown>[]): BlazeauthError {
  return wrongShape(name, `its field ${String(issue?.path?.[0]?.key)} is missing or malformed`);
}

function wrongShape(name: string, cause: string): BlazeauthError {
  const message = `The reply to ${name} makes no sense: ${cause}. Check the dialect and packetTypes options.`;
  return new BlazeauthError('protocol_error', message);
}
