import { createFile, type EmulatorFile } from './file-content.js';
import type { AccountSeed, AppSeed, EmulatorSeed, FileSeed, LicenseSeed, VariableSeed } from './seed.js';
import type { Timeline } from '../timeline.js';

export interface App extends Required<AppSeed> {
  version: string;
  paused: boolean;
  deleted: boolean;
}

export interface License {
  readonly kind: 'license';
  readonly key: string;
  levels: readonly string[];
  readonly comment: string | null;
  /** Infinity for a license that never expires. */
  duration: number;
  /** Undefined until it is activated. */
  expiresAt: number | undefined;
  clientId: string | undefined;
  account: Account | undefined;
  paused: boolean;
  blacklisted: boolean;
  deleted: boolean;
}

export interface Account {
  readonly kind: 'account';
  readonly login: string;
  readonly credentialsType: 0 | 1;
  readonly password: string;
  readonly levels: readonly string[];
  readonly comment: string | null;
  readonly licenses: Set<License>;
  clientId: string | undefined;
  blacklisted: boolean;
  deleted: boolean;
}

export interface StoredFile {
  readonly content: EmulatorFile;
  /** What it was made from, which is how a state file keeps it. */
  readonly seed: FileSeed;
  transferCount: number;
  lastTransferredAt: number | undefined;
}

/** What the vendor's database would hold. */
export class Catalog {
  readonly apiKey: string;
  readonly app: App;
  readonly licenses = new Map<string, License>();
  readonly accounts = new Map<string, Account>();
  readonly variables = new Map<string, Exclude<VariableSeed, string>>();
  readonly files = new Map<string, StoredFile>();
  readonly blacklistedClients = new Set<string>();
  /** When each recent account without a license was created. */
  unlicensedSignUps: number[] = [];
  readonly #time: Timeline;
  readonly #clockSkew: number;

  constructor(
    { apiKey, app, licenses, accounts, variables, files }: Required<EmulatorSeed>,
    time: Timeline,
    clockSkew: number,
  ) {
    this.#time = time;
    this.#clockSkew = clockSkew;
    this.apiKey = apiKey;
    this.app = {
      name: app.name ?? 'Sample App',
      version: app.version ?? '1.0.0',
      licenseRequired: app.licenseRequired ?? false,
      bindsLicenses: app.bindsLicenses ?? true,
      bindsAccounts: app.bindsAccounts ?? false,
      maxSessions: app.maxSessions ?? Infinity,
      maxAccounts: app.maxAccounts ?? Infinity,
      maxBlacklists: app.maxBlacklists ?? Infinity,
      paused: false,
      deleted: false,
    };
    for (const license of licenses) this.addLicense(license);
    for (const account of accounts) this.addAccount(account);
    for (const [name, variable] of Object.entries(variables)) this.setVariable(name, variable);
    for (const [name, file] of Object.entries(files)) this.setFile(name, file);
  }

  addLicense(seed: LicenseSeed): License {
    const now = this.#time.now();
    const license: License = {
      kind: 'license',
      key: seed.key,
      levels: [...(seed.levels ?? [])],
      comment: seed.comment ?? null,
      duration: seed.duration ?? Infinity,
      expiresAt: undefined,
      clientId: seed.clientId,
      account: undefined,
      paused: seed.status === 'paused',
      blacklisted: seed.status === 'blacklisted',
      deleted: false,
    };
    if (seed.expiresAt !== undefined) {
      license.expiresAt = new Date(seed.expiresAt).getTime() - this.#clockSkew;
      license.duration = Math.max(0, license.expiresAt - now);
    }
    if (seed.status === 'expired') license.expiresAt = now;
    if (seed.clientId !== undefined) this.activate(license);
    this.licenses.set(license.key, license);
    return license;
  }

  addAccount(seed: AccountSeed): Account {
    const account: Account = {
      kind: 'account',
      login: seed.login ?? seed.email ?? '',
      credentialsType: seed.login === undefined ? 1 : 0,
      password: seed.password,
      levels: [...(seed.levels ?? [])],
      comment: seed.comment ?? null,
      licenses: new Set(),
      clientId: undefined,
      blacklisted: seed.blacklisted ?? false,
      deleted: false,
    };
    this.accounts.set(account.login, account);
    for (const key of seed.licenses ?? []) {
      const license = this.licenses.get(key);
      if (license) this.link(account, license);
    }
    return account;
  }

  setVariable(name: string, variable: VariableSeed): void {
    this.variables.set(name, typeof variable === 'string' ? { content: variable } : { ...variable });
  }

  setFile(name: string, seed: FileSeed): void {
    this.files.set(name, { content: createFile(seed), seed, transferCount: 0, lastTransferredAt: undefined });
  }

  /** A moment as the server's own calendar shows it. */
  dateOf(moment: number): number {
    return moment + this.#clockSkew;
  }

  activate(license: License): void {
    license.expiresAt ??= this.#time.now() + license.duration;
  }

  link(account: Account, license: License): void {
    this.activate(license);
    license.account = account;
    account.licenses.add(license);
  }

  isExpired(license: License): boolean {
    return (license.expiresAt ?? Infinity) <= this.#time.now();
  }

  /** The licenses that give an account time and levels right now. */
  validLicenses(account: Account): License[] {
    return [...account.licenses].filter(
      (license) => !license.paused && !license.blacklisted && !license.deleted && !this.isExpired(license),
    );
  }

  /** An account's own levels, and those of its valid licenses. */
  levelsOf(account: Account): string[] {
    return [...new Set([account, ...this.validLicenses(account)].flatMap(({ levels }) => levels))];
  }

  /** When the license time ends: Infinity for never, undefined for an account that has none. */
  expiryOf(holder: License | Account): number | undefined {
    if (holder.kind === 'license') return holder.expiresAt;
    const ends = this.validLicenses(holder).map((license) => license.expiresAt ?? Infinity);
    return ends.length > 0 ? Math.max(...ends) : undefined;
  }
}
