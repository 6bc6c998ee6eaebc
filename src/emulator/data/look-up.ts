import { invalidArgument } from '../../base/invalid-argument.js';

/** Looks a record up without putting its name, which may be a license key, in the error. */
export function lookUp<Value>(records: ReadonlyMap<string, Value>, name: string, what: string): Value {
  const record = records.get(name);
  if (record !== undefined) return record;
  throw invalidArgument(`The emulator has no such ${what}. Seed it, or add it in the panel.`);
}
