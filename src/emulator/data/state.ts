import * as v from 'valibot';
import { invalid, validate, wholeNumber } from '../validate.js';
import { isRecord } from '../wire/codec.js';
import type { Catalog, License } from './catalog.js';
import { crossCheck } from './check-seed.js';
import * as seeds from './seed.js';

const VERSION = 1;
const NEVER = 'never';
/** A later date has no four-digit year. */
const LAST_DATE = Date.UTC(9999, 11, 31);

/** Unlike a seed's, its fields are independent: a license can be paused and expired, or activated and unbound. */
interface SavedLicense extends Pick<
  seeds.LicenseSeed,
  'key' | 'levels' | 'comment' | 'duration' | 'clientId'
> {
  /** Absent until the license is activated. */
  readonly expiresAt?: string;
  readonly paused?: boolean;
  readonly blacklisted?: boolean;
  /** It is still linked to an account that was deleted, so nobody can use it. */
  readonly accountDeleted?: boolean;
}

type SavedFile = Exclude<seeds.FileSeed, Uint8Array> | { readonly base64: string };

/** An emulator's data as plain JSON. */
export interface EmulatorState extends Required<Pick<seeds.EmulatorSeed, 'apiKey' | 'app' | 'variables'>> {
  readonly version: typeof VERSION;
  readonly licenses: readonly SavedLicense[];
  readonly accounts: readonly (seeds.AccountSeed & { readonly clientId?: string })[];
  readonly files: Readonly<Record<string, SavedFile>>;
  readonly blacklistedClients: readonly string[];
}

const flag = v.optional(v.boolean());
// The envelope dialect accepts client ids that a seed may not name.
const clientId = v.optional(v.string());
const isBase64 = (text: string): boolean => Buffer.from(text, 'base64').toString('base64') === text;
const bytesSchema = v.strictObject({ base64: v.pipe(v.string(), v.check(isBase64, 'must be base64')) });

const stateSchema = v.strictObject({
  version: v.literal(VERSION),
  apiKey: v.unwrap(seeds.seedEntries.apiKey),
  app: v.unwrap(seeds.seedEntries.app),
  licenses: v.array(
    v.strictObject({
      ...v.pick(v.object(seeds.licenseSchema.entries), ['key', 'levels', 'comment']).entries,
      duration: v.optional(wholeNumber(0)),
      expiresAt: v.optional(
        v.custom(
          (input) => input === NEVER || seeds.isDate(input),
          `must be "${NEVER}" or a date such as "2030-01-31T00:00:00Z"`,
        ),
      ),
      clientId,
      paused: flag,
      blacklisted: flag,
      accountDeleted: flag,
    }),
  ),
  accounts: v.array(
    v.pipe(
      v.strictObject({ ...seeds.accountSchema.entries, clientId }),
      v.check((account) => seeds.hasOneName(account), 'needs either login or email'),
    ),
  ),
  variables: v.unwrap(seeds.seedEntries.variables),
  files: seeds.filesOf(
    v.lazy((file) => (isRecord(file) && 'base64' in file ? bytesSchema : seeds.fileSchema)),
  ),
  blacklistedClients: v.array(v.string()),
});

/** Checks a parsed state file. Throws `invalid_argument` naming each bad path. */
export function parseState(input: unknown): EmulatorState {
  const refusal = (...problems: string[]): Error => invalid('emulator state', problems);
  if (!isRecord(input) || !('version' in input))
    throw refusal('it has no version, so it is not a state file. If it is a seed, give it as --seed');
  if (typeof input.version === 'number' && input.version > VERSION)
    throw refusal(`it has version ${input.version}, and this release reads ${VERSION}. Update the package`);
  validate(stateSchema, input, 'emulator state');
  const state = input as unknown as EmulatorState;
  const problems = crossCheck(state);
  if (problems.length > 0) throw refusal(...problems);
  return state;
}

function savedLicense(license: License, catalog: Catalog): SavedLicense {
  const { key, levels, comment, duration, expiresAt, clientId, paused, blacklisted, account } = license;
  const end = expiresAt === undefined ? undefined : catalog.dateOf(expiresAt);
  return {
    key,
    levels,
    comment: comment ?? undefined,
    duration: Number.isSafeInteger(duration) ? duration : undefined,
    expiresAt: end === undefined ? undefined : end > LAST_DATE ? NEVER : new Date(end).toISOString(),
    clientId,
    paused: paused || undefined,
    blacklisted: blacklisted || undefined,
    accountDeleted: account?.deleted || undefined,
  };
}

/** A field that has its default is `undefined`, so that the JSON stays short. */
export function stateOf(catalog: Catalog): EmulatorState {
  const { paused: _paused, deleted: _deleted, ...app } = catalog.app;
  return {
    version: VERSION,
    apiKey: catalog.apiKey,
    app: Object.fromEntries(Object.entries(app).filter(([, value]) => value !== Infinity)),
    licenses: [...catalog.licenses.values()].map((license) => savedLicense(license, catalog)),
    accounts: [...catalog.accounts.values()].map((account) => ({
      [account.credentialsType === 1 ? 'email' : 'login']: account.login,
      password: account.password,
      levels: account.levels,
      comment: account.comment ?? undefined,
      licenses: [...account.licenses].filter(({ deleted }) => !deleted).map(({ key }) => key),
      clientId: account.clientId,
      blacklisted: account.blacklisted || undefined,
    })),
    variables: Object.fromEntries(catalog.variables),
    files: Object.fromEntries(
      [...catalog.files].map(([name, { seed }]) => [
        name,
        ArrayBuffer.isView(seed) ? { base64: Buffer.from(seed).toString('base64') } : seed,
      ]),
    ),
    blacklistedClients: [...catalog.blacklistedClients],
  };
}

/** The part of a state that a seed can hold. Start an emulator with it, and then call `restoreState`. */
export function seedOf({ apiKey, app, variables, files }: EmulatorState): Required<seeds.EmulatorSeed> {
  const decoded = Object.entries(files).map(([name, file]) => [
    name,
    typeof file === 'object' && 'base64' in file ? Buffer.from(file.base64, 'base64') : file,
  ]);
  return { apiKey, app, variables, files: Object.fromEntries(decoded), licenses: [], accounts: [] };
}

export function restoreState(
  catalog: Catalog,
  { licenses, accounts, blacklistedClients }: EmulatorState,
): void {
  for (const { expiresAt, paused = false, blacklisted = false, duration = Infinity, ...seed } of licenses) {
    const license = catalog.addLicense({ ...seed, duration, ...(expiresAt !== NEVER && { expiresAt }) });
    Object.assign(license, { paused, blacklisted, duration }, expiresAt === NEVER && { expiresAt: Infinity });
  }
  const orphans = licenses.filter(({ accountDeleted }) => accountDeleted).map(({ key }) => key);
  catalog.addAccount({ password: '', licenses: orphans }).deleted = true;
  catalog.accounts.clear();
  for (const account of accounts) catalog.addAccount(account).clientId = account.clientId;
  for (const id of blacklistedClients) catalog.blacklistedClients.add(id);
}
