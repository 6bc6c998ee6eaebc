import * as v from 'valibot';
import { invalid, validate } from '../validate.js';
import { isRecord } from '../wire/codec.js';
import { withSampleData } from './sample.js';
import { seedEntries, type EmulatorSeed } from './seed.js';

/**
 * Checks data from outside, such as a parsed JSON file, and returns it ready to spread into
 * `startEmulator`'s options. Throws `invalid_argument` naming each bad path.
 */
export function parseSeed(input: unknown): EmulatorSeed {
  if (!isRecord(input)) throw invalid('emulator seed', ['it must be an object such as { "licenses": [] }']);
  validate(v.strictObject(seedEntries), input, 'emulator seed');
  const problems = crossCheck(withSampleData(input));
  if (problems.length > 0) throw invalid('emulator seed', problems);
  return input;
}

/** Finds what no single field shows: repeated names and broken links. */
export function crossCheck({
  licenses,
  accounts,
}: Required<Pick<EmulatorSeed, 'licenses' | 'accounts'>>): string[] {
  const problems: string[] = [];
  const keys = new Set<string>();
  const logins = new Set<string | undefined>();
  const linked = new Set<string>();
  licenses.forEach(({ key }, index) => {
    if (keys.has(key)) problems.push(`licenses[${index}].key repeats an earlier key`);
    keys.add(key);
  });
  accounts.forEach((account, index) => {
    const login = account.login ?? account.email;
    if (logins.has(login)) problems.push(`accounts[${index}] repeats an earlier login or email`);
    logins.add(login);
    account.licenses?.forEach((key, position) => {
      const path = `accounts[${index}].licenses[${position}]`;
      if (!keys.has(key)) problems.push(`${path} must be a key listed in licenses`);
      else if (linked.has(key)) problems.push(`${path} is already linked to an account`);
      linked.add(key);
    });
  });
  return problems;
}
