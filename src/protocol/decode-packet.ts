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
// The largest packet has about ten values and a list of levels. Each costs up to a kilobyte to parse and check.
const MAX_VALUES = 65_536;
// "payload", with every letter escaped.
const LONGEST_NAME = 42;

/** Reads a text frame. Its errors never quote the frame, which may hold a secret. */
export function decodePacket(dialect: Dialect, text: string): Packet {
  const outline = text.length > MAX_DEPTH ? outlineOf(text) : text;
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    throw notAPacket('it is not JSON');
  }
  if (!isObject(message)) throw notAPacket('it is not a JSON object');
  if (dialect === 'flat')
    return { id: readId(dialect, message['id'], outline), type: undefined, fields: message };

  const { type, payload } = message;
  if (typeof type !== 'number' || !isObject(payload)) throw notAPacket('it lacks a type or a payload');
  return {
    id: payload['id'] === undefined ? undefined : readId(dialect, payload['id'], outline),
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

function readId(dialect: Dialect, id: unknown, outline: string): number | string {
  if (typeof id === 'number' && Number.isSafeInteger(id) && id >= 0) return id;
  const digits = typeof id === 'number' && id > Number.MAX_SAFE_INTEGER ? exactId(dialect, outline) : id;
  if (typeof digits !== 'string' || !/^\d{1,20}$/.test(digits) || BigInt(digits) > BigInt(PANEL_EVENT_ID)) {
    throw notAPacket('it lacks an id that is a uint64');
  }
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits;
}

/** `JSON.parse` rounds ids this large, so only then is the frame read again, by json-bigint. */
function exactId(dialect: Dialect, outline: string): unknown {
  // These options keep it from throwing on keys such as "constructor".
  const parse = createParser({ storeAsString: true, protoAction: 'preserve', constructorAction: 'preserve' });
  // It also throws on numbers like 1e999, and builds a long one digit by digit. Neither can be an id.
  const plain = outline.replace(/"(?:\\.|[^"\\])*"|[-\d][-+.\deE]*/g, (token) =>
    /^("|\d{1,20}$)/.test(token) ? token : 'null',
  );
  try {
    const message = parse(plain) as Fields;
    return (dialect === 'flat' ? message : (message['payload'] as Fields))['id'];
  } catch {
    return undefined;
  }
}

/**
 * Refuses a frame that would take a parser too much memory or stack. Gives it with its long strings emptied,
 * since json-bigint spends some 50 bytes on each escape in them.
 */
function outlineOf(text: string): string {
  let outline = '';
  let copied = 0;
  let depth = 0;
  let values = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      const start = ++index;
      while (index < text.length && text[index] !== '"') index += text[index] === '\\' ? 2 : 1;
      if (index - start <= LONGEST_NAME) continue;
      outline += text.slice(copied, start);
      copied = index;
    } else if (character === '}' || character === ']') depth--;
    else if (character === ',' || character === '{' || character === '[') {
      if (character !== ',' && ++depth > MAX_DEPTH)
        throw notAPacket(`it nests more than ${MAX_DEPTH} levels deep`);
      if (++values > MAX_VALUES) {
        const message = `The server sent a frame of more than ${MAX_VALUES} values. Check the endpoint.`;
        throw new BlazeauthError('limit_exceeded', message);
      }
    }
  }
  return outline + text.slice(copied);
}
