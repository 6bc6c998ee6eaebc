// A context or an event may come from a file, a page or another release. Whatever has the wrong shape counts
// as absent, so the page shows the rest.
import * as v from 'valibot';
import type { SavedStep } from '../../recording/recording-file.js';

const maybe = <Value>(schema: v.GenericSchema<unknown, Value>): v.GenericSchema<unknown, Value | undefined> =>
  v.fallback(v.optional(schema), undefined);

const text = maybe(v.string());
const count = maybe(v.number());
const fault = maybe(
  v.object({
    message: v.string(),
    code: text,
    status: count,
    statusName: text,
    closeCode: count,
    kind: text,
    argument: text,
  }),
);

/** What the entitlement chart and the licensing chart publish. */
const standing = maybe(
  v.object({
    status: v.string(),
    reason: text,
    levels: v.fallback(v.array(v.string()), []),
    expiresAt: count,
    isOnline: maybe(v.boolean()),
    confirmedAt: count,
    offlineUntil: count,
    problem: maybe(v.object({ kind: v.string(), message: v.string() })),
  }),
);

const context = maybe(
  v.object({
    app: maybe(v.object({ name: v.string(), version: v.string() })),
    node: maybe(v.object({ endpoint: text, location: text })),
    policy: maybe(v.object({ grace: count })),
    error: fault,
    attempt: count,
    timeout: count,
    failure: maybe(v.object({ error: fault })),
    published: standing,
  }),
);

const event = maybe(
  v.object({
    name: text,
    error: fault,
  }),
);

export type Standing = NonNullable<v.InferOutput<typeof standing>>;
export type ContextFacts = NonNullable<v.InferOutput<typeof context>>;
export type EventFacts = NonNullable<v.InferOutput<typeof event>>;

/** The headline reads through thousands of steps, several times a second. */
const contexts = new WeakMap<object, Partial<ContextFacts>>();

export function contextOf(step: Pick<SavedStep, 'context'> | undefined): Partial<ContextFacts> {
  if (!step) return {};
  let facts = contexts.get(step);
  if (!facts) contexts.set(step, (facts = v.parse(context, step.context) ?? {}));
  return facts;
}

export function eventOf(step: Pick<SavedStep, 'event'> | undefined): Partial<EventFacts> {
  return v.parse(event, step?.event) ?? {};
}
