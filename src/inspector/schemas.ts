// What reaches the inspector from outside, by socket or by file, has these parts in common.
import * as v from 'valibot';

/** An id, a state's path or an event's type. */
export const name = v.pipe(v.string(), v.maxLength(2000, 'a short text'));

/** Milliseconds since 1970, within what a `Date` holds. */
export const time = v.pipe(v.number(), v.minValue(0, 'a time'), v.maxValue(8.64e15, 'a time'));

export const event = v.looseObject({ type: name });

export const moves = v.pipe(
  v.array(v.object({ event: name, source: name, target: v.optional(name) })),
  v.maxLength(100, 'a short list'),
);
