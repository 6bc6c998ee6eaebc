import * as v from 'valibot';
import type { Connection } from '../server/connection.js';
import type { ServerSession } from '../server/server-session.js';
import type { Service } from '../service.js';
import type { Fields, Packet } from '../wire/codec.js';
import type { Outcome } from '../wire/outcome.js';
import type { EmulatorStatus } from '../wire/wire-numbers.js';

export interface Call {
  readonly service: Service;
  readonly session: ServerSession;
  readonly connection: Connection;
  readonly packet: Packet;
}

export type Handler = (call: Call) => Outcome;

export const badBody: Outcome = { close: { code: 4302, reason: 'invalid packet body' } };

export const unsignedInteger = v.pipe(v.number(), v.integer(), v.minValue(0));

/** An operation whose body must fit `entries`. Unknown fields are ignored. */
export function handler<Entries extends v.ObjectEntries>(
  entries: Entries,
  run: (body: v.InferOutput<v.ObjectSchema<Entries, undefined>>, call: Call) => Outcome | EmulatorStatus,
): Handler {
  const schema = v.object(entries);
  return (call) => {
    const body = v.safeParse(schema, call.packet.fields);
    if (!body.success) return badBody;
    const outcome = run(body.output, call);
    return typeof outcome === 'string' ? { status: outcome } : outcome;
  };
}

/** Whether as many sessions are connected and authorized as the application may have. */
export function isQuotaFull({ catalog, sessions }: Service): boolean {
  const { maxSessions } = catalog.app;
  if (maxSessions === Infinity) return false;
  return [...sessions].filter(({ connection, holder }) => connection?.isOpen && holder).length >= maxSessions;
}

export function ok(fields: Fields): Outcome {
  return { status: 'Ok', fields };
}
