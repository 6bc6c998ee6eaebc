import { invalidArgument } from '../../base/invalid-argument.js';
import type { Readings } from '../readings.js';
import { column, eventTypes, operationPageStatuses, packetTypes, statuses } from './wire-numbers.js';
import type { EmulatorDialect, EmulatorEvent, EmulatorOperation, EmulatorStatus } from './wire-numbers.js';

export type Fields = Readonly<Record<string, unknown>>;

export interface Packet {
  readonly operation: EmulatorOperation;
  readonly type: number;
  /** A bigint only past 2^53-1. */
  readonly id: number | bigint;
  /** The body under its wire names, without `type` and `id`. */
  readonly fields: Fields;
}

export interface Closure {
  readonly code: number;
  readonly reason: string;
}

const panelEventId = 2n ** 64n - 1n;
const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Parsing millions of values would exhaust a small heap, and no request has more than ten. */
function hasTooManyValues(text: string): boolean {
  let values = 0;
  let isInString = false;
  for (let index = 0; index < text.length && values <= 65_536; index++) {
    const character = text[index]!;
    if (character === '\\') index++;
    else if (character === '"') isInString = !isInString;
    else if (!isInString && ',[{'.includes(character)) values++;
  }
  return values > 65_536;
}

/** Reads requests and writes replies in one dialect. */
export class Wire {
  readonly isFlat: boolean;
  readonly followsOperationPages: boolean;
  readonly #dialect: EmulatorDialect;
  readonly #operations: ReadonlyMap<unknown, EmulatorOperation>;
  readonly #statuses: ReadonlyMap<EmulatorStatus, number>;
  readonly #events: ReadonlyMap<EmulatorEvent, number>;

  constructor(dialect: EmulatorDialect, { statusNumbers }: Readings) {
    this.isFlat = dialect === 'flat';
    this.followsOperationPages = !this.isFlat && statusNumbers === 'operationPages';
    this.#dialect = dialect;
    this.#operations = new Map([...column(packetTypes, dialect)].map(([name, type]) => [type, name]));
    this.#statuses = new Map([
      ...column(statuses, dialect),
      ...(this.followsOperationPages ? operationPageStatuses : []),
    ]);
    this.#events = column(eventTypes, dialect);
  }

  /** The packet in a text frame, or the close that the frame earns. */
  decode(text: string): Packet | Closure {
    if (hasTooManyValues(text)) return { code: 4300, reason: 'too many values' };
    let message: unknown;
    try {
      message = JSON.parse(text);
    } catch {
      return { code: 4300, reason: 'not JSON' };
    }
    const body = this.#bodyOf(message);
    if (!isRecord(message) || !body || typeof message.type !== 'number' || typeof body.id !== 'number') {
      return { code: 4300, reason: 'no type or id' };
    }
    const id = Number.isSafeInteger(body.id) ? body.id : this.#exactId(text);
    if (id < 0 || id > panelEventId) return { code: 4300, reason: 'id is not a uint64' };
    const operation = this.#operations.get(message.type);
    if (!operation) return { code: 4301, reason: 'unknown type' };
    const { type: _type, id: _id, ...fields } = body;
    return { operation, type: message.type, id, fields };
  }

  reply({ type, id }: Packet, fields: Fields): string {
    return this.#frame(type, id, fields);
  }

  event(event: EmulatorEvent | number, fields?: Fields): string {
    const type = typeof event === 'number' ? event : this.#number(this.#events, event, 'panel event');
    return this.#frame(18, panelEventId, { event_type: type, ...fields });
  }

  status(status: EmulatorStatus | number): number {
    return typeof status === 'number' ? status : this.#number(this.#statuses, status, 'status');
  }

  checkOperation(operation: EmulatorOperation): void {
    this.#number(column(packetTypes, this.#dialect), operation, 'operation');
  }

  #number<Name>(numbers: ReadonlyMap<Name, number>, name: Name, what: string): number {
    const number = numbers.get(name);
    if (number !== undefined) return number;
    throw invalidArgument(
      `The ${this.#dialect} dialect has no ${what} "${String(name)}". Use one of: ${[...numbers.keys()].join(', ')}.`,
    );
  }

  #bodyOf(message: unknown): Record<string, unknown> | undefined {
    const body = isRecord(message) && !this.isFlat ? message.payload : message;
    return isRecord(body) ? body : undefined;
  }

  /** JSON.parse has rounded the id, so parse again with every number in quotes. */
  #exactId(text: string): bigint {
    const quoted = text.replace(stringOrNumber, (token) => (token.startsWith('"') ? token : `"${token}"`));
    const digits = String(this.#bodyOf(JSON.parse(quoted))?.id);
    return /^\d{1,20}$/.test(digits) ? BigInt(digits) : -1n;
  }

  #frame(type: number, id: number | bigint, fields: Fields): string {
    const rest = JSON.stringify(fields);
    const body = rest === '{}' ? `{"id":${id}}` : `{"id":${id},${rest.slice(1)}`;
    return this.isFlat ? body : `{"type":${type},"payload":${body}}`;
  }
}
