import * as v from 'valibot';
import type { Connection } from '../server/connection.js';
import type { ServerSession } from '../server/server-session.js';
import type { Service } from '../service.js';
import type { Closure, Fields, Packet } from '../wire/codec.js';
import type { EmulatorStatus } from '../wire/wire-numbers.js';

export interface Call {
  readonly service: Service;
  readonly session: ServerSession;
  readonly connection: Connection;
  readonly packet: Packet;
}

/** A reply is sent when there is a status or there are fields; a close follows it. */
export interface Outcome {
  readonly status?: EmulatorStatus | number;
  readonly fields?: Fields | undefined;
  readonly close?: Closure;
  /** Runs once the reply has been sent. */
  readonly afterwards?: () => void;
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

export function ok(fields: Fields): Outcome {
  return { status: 'Ok', fields };
}
