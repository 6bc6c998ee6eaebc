import createParser from 'json-bigint/lib/parse.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Dialect, Fields } from './dialect.js';

export interface Packet {
  /** A number up to 2^53-1, exact decimal digits beyond, or undefined in an envelope that has none. */
  readonly id: number | string | undefined;
  /** Only the envelope dialect sends one. */
  readonly type: number | undefined;
  readonly fields: Fields;
}

/** 2^64-1, the id that marks a panel event. */
export const PANEL_EVENT_ID = '18446744073709551615';

// No packet nests deeper than 3. This leaves room for unknown fields and stays far from any stack limit.
const MAX_DEPTH = 512;

/** Reads a text frame. Its errors never quote the frame, which may hold a secret. */
export function decodePacket(dialect: Dialect, text: string): Packet {
  if (text.length > MAX_DEPTH && nestsTooDeep(text))
    throw notAPacket(`it nests more than ${MAX_DEPTH} levels deep`);
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    throw notAPacket('it is not JSON');
  }
  if (!isObject(message)) throw notAPacket('it is not a JSON object');
  if (dialect === 'flat')
    return { id: readId(dialect, message['id'], text), type: undefined, fields: message };

  const { type, payload } = message;
  if (typeof type !== 'number' || !isObject(payload)) throw notAPacket('it lacks a type or a payload');
  return {
    id: payload['id'] === undefined ? undefined : readId(dialect, payload['id'], text),
    type,
    fields: payload,
  };
}

export function notAPacket(cause: string): BlazeauthError {
  const message = `The server sent a frame that is not a packet: ${cause}. Check the endpoint and the dialect option.`;
  return new BlazeauthError('protocol_error', message);
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function readId(dialect: Dialect, id: unknown, text: string): number | string {
  if (typeof id === 'number' && Number.isSafeInteger(id) && id >= 0) return id;
  const digits = typeof id === 'number' && id > Number.MAX_SAFE_INTEGER ? exactId(dialect, text) : id;
  if (typeof digits !== 'string' || !/^\d{1,20}$/.test(digits) || BigInt(digits) > BigInt(PANEL_EVENT_ID)) {
    throw notAPacket('it lacks an id that is a uint64');
  }
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits;
}

/** `JSON.parse` rounds ids this large, so only then is the frame read again, by json-bigint. */
function exactId(dialect: Dialect, text: string): unknown {
  // These options keep it from throwing on long fractions and on keys such as "constructor".
  const parse = createParser({ storeAsString: true, protoAction: 'preserve', constructorAction: 'preserve' });
  // It also throws on numbers like 1e999. Zeroing those, even inside a string, changes nothing read here.
  // Only a long exponent or 200 digits can overflow, and the rest of a large frame is not worth a callback.
  const finite = !/e\+?\d{3}|(?<!\d)\d{200}/i.test(text)
    ? text
    : text.replace(/\\(u....|.)|\d+(\.\d+)?(e[+-]?\d+)?/gi, (token) =>
        Number(token) === Infinity ? '0' : token,
      );
  try {
    const message = parse(finite) as Fields;
    return (dialect === 'flat' ? message : (message['payload'] as Fields))['id'];
  } catch {
    return undefined;
  }
}

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (inString) {
      if (character === '\\') index++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === '{' || character === '[') {
      if (++depth > MAX_DEPTH) return true;
    } else if (character === '}' || character === ']') depth--;
  }
  return false;
}
