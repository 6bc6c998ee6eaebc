import * as v from 'valibot';
import { suggestName } from './suggest-name.js';

/** A schema for an object that refuses an unknown name, and suggests the nearest known one. */
export function knownOptions<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(entries, ({ input }) =>
    suggestName(typeof input === 'string' ? input : '', Object.keys(entries)),
  );
}
