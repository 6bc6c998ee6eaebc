import * as v from 'valibot';
import { isPlainObject } from './kind-of.js';
import { suggestName } from './suggest-name.js';

/** A schema for an object that refuses an unknown name, and suggests the nearest known one. */
export function knownOptions<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, v.InferOutput<v.StrictObjectSchema<Entries, undefined>>> {
  const names = Object.keys(entries);
  const known = v.strictObject(entries, ({ input }) =>
    suggestName(typeof input === 'string' ? input : '', names),
  );
  // To valibot, a promise is an object with nothing set.
  return v.lazy((value) => (isPlainObject(value) ? known : v.custom<never>(() => false, 'an object')));
}
