import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Dialect, Fields } from './dialect.js';
import { operations, type Operation, type OperationName } from './operations.js';

export type PacketTypes = Readonly<Partial<Record<OperationName, number>>>;

/** All that decides how an operation looks on the wire. */
export interface Wire {
  readonly dialect: Dialect;
  readonly packetTypes: PacketTypes;
  readonly hasPingFrames: boolean;
}

/** A checked call, ready to be given an id. */
export interface Request {
  readonly name: OperationName;
  readonly operation: Operation;
  /** The packet's number, a WebSocket ping frame, or nothing to send at all. */
  readonly type: number | 'ping frame' | 'nothing';
  readonly fields: Fields;
}

export function packetTypeOf({ dialect, packetTypes }: Wire, name: OperationName): number | null {
  return packetTypes[name] ?? operations[name].types[dialect];
}

/** Throws `invalid_argument` or `unsupported` for what must never be sent. */
export function createRequest(wire: Wire, name: OperationName, args: readonly unknown[]): Request {
  const operation: Operation = operations[name];
  const type = packetTypeOf(wire, name) ?? standInFor(wire, name);
  return { name, operation, type, fields: operation.request(wire.dialect, ...(args as never)) };
}

function standInFor(wire: Wire, name: OperationName): Request['type'] {
  if (name === 'setPanelEventsSubscription') return 'nothing';
  if (name === 'ping') {
    return (wire.hasPingFrames ? null : packetTypeOf(wire, 'getOnlineUsersCount')) ?? 'ping frame';
  }
  throw new BlazeauthError('unsupported', `The ${wire.dialect} dialect has no ${name}.`, { kind: 'setup' });
}
