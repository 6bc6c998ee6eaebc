import * as v from 'valibot';
import type { FeedMessage } from './feed-message.js';
import { event, moves, name, time } from '../schemas.js';

// No chart nests this deep, and the page walks a state's value by recursion.
const MAX_DEPTH = 32;

function isStateValue(value: unknown, depth = 0): boolean {
  if (typeof value === 'string') return true;
  if (typeof value !== 'object' || value === null || Array.isArray(value) || depth > MAX_DEPTH) return false;
  return Object.values(value).every((inner) => isStateValue(inner, depth + 1));
}

/** JSON text whose value fits the schema. It stays text, as the protocol wants it. */
function textOf(schema: v.GenericSchema): v.GenericSchema<string> {
  return v.pipe(
    v.string(),
    v.check((text) => v.is(schema, JSON.parse(text))),
  );
}

function messageSchema(): v.GenericSchema<unknown, FeedMessage> {
  const stamp = { sessionId: name, at: time, isExcerpt: v.optional(v.boolean()) };
  const state = textOf(
    v.object({ value: v.custom((value) => isStateValue(value)), tags: v.array(name), event }),
  );
  const machine = textOf(v.object({ id: name, description: v.optional(v.string()) }));
  return v.variant('type', [
    v.object({
      type: v.literal('service.register'),
      ...stamp,
      id: name,
      parent: v.optional(name),
      machine,
      state,
    }),
    v.object({ type: v.literal('service.state'), ...stamp, state, moves }),
    v.object({ type: v.literal('service.event'), ...stamp, event: textOf(v.object({ data: event })) }),
    v.object({ type: v.literal('service.stop'), ...stamp, error: v.optional(name) }),
  ]);
}

let schema: ReturnType<typeof messageSchema> | undefined;

/** A message that an application sent, with only the fields of the protocol. Undefined if it is none. */
export function readMessage(text: string): FeedMessage | undefined {
  try {
    return v.parse((schema ??= messageSchema()), JSON.parse(text));
  } catch {
    return undefined;
  }
}
