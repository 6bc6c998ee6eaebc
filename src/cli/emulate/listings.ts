import type { Catalog, License } from '../../emulator/data/catalog.js';
import { sample } from '../../emulator/data/sample.js';
import type { Service } from '../../emulator/service.js';

export interface LicenseRow {
  readonly key: string;
  readonly status: 'unused' | 'active' | 'expired' | 'paused' | 'blacklisted';
  /** A blacklisted license can be paused too. */
  readonly isPaused: boolean;
  readonly levels: readonly string[];
  /** Null for a license that is unused or endless. */
  readonly expiresAt: number | null;
  /** How long an unused license will last. Null for any other, and for an endless one. */
  readonly duration: number | null;
  readonly clientId: string | null;
  readonly account: string | null;
  readonly comment: string | null;
}

export interface AccountRow {
  readonly login: string;
  readonly status: 'active' | 'blacklisted';
  /** Its own and those of its valid licenses. */
  readonly levels: readonly string[];
  readonly licenses: readonly string[];
  /** Only the sample account's, which the manual publishes. */
  readonly password: string | null;
  readonly comment: string | null;
}

export interface SessionRow {
  readonly session: number;
  /** The number of its connection, or null while it waits to be resumed. */
  readonly connection: number | null;
  readonly status: 'connected' | 'initialized' | 'authorized' | 'resumable';
  readonly clientId: string | null;
  /** The key or the login that it is authorized with. */
  readonly user: string | null;
}

export interface VariableRow {
  readonly name: string;
  readonly content: string;
  readonly isProtected: boolean;
  readonly isPaused: boolean;
}

export interface FileRow {
  readonly name: string;
  readonly size: number;
  readonly checksum: string;
  readonly downloads: number;
}

/** What the page and the terminal's `list` show. */
export interface Listings {
  readonly licenses: readonly LicenseRow[];
  readonly accounts: readonly AccountRow[];
  readonly sessions: readonly SessionRow[];
  readonly variables: readonly VariableRow[];
  readonly files: readonly FileRow[];
  readonly blacklist: readonly { readonly clientId: string }[];
}

/** The latest moment that a `Date` can hold. */
const LAST_MOMENT = 8.64e15;

function statusOf(license: License, catalog: Catalog): LicenseRow['status'] {
  if (license.blacklisted) return 'blacklisted';
  if (license.paused) return 'paused';
  if (license.expiresAt === undefined) return 'unused';
  return catalog.isExpired(license) ? 'expired' : 'active';
}

const finite = (time = Infinity): number | null => (time <= LAST_MOMENT ? time : null);

export function listingsOf({ catalog, sessions }: Service): Listings {
  return {
    licenses: [...catalog.licenses.values()].map((license) => ({
      key: license.key,
      status: statusOf(license, catalog),
      isPaused: license.paused,
      levels: license.levels,
      expiresAt: finite(license.expiresAt),
      duration: license.expiresAt === undefined ? finite(license.duration) : null,
      clientId: license.clientId ?? null,
      account: license.account?.deleted ? 'a deleted account' : (license.account?.login ?? null),
      comment: license.comment,
    })),
    accounts: [...catalog.accounts.values()].map((account) => ({
      login: account.login,
      status: account.blacklisted ? 'blacklisted' : 'active',
      levels: catalog.levelsOf(account),
      licenses: [...account.licenses].filter(({ deleted }) => !deleted).map(({ key }) => key),
      password: account.password === sample.password ? sample.password : null,
      comment: account.comment,
    })),
    sessions: [...sessions].map(({ number, connection, clientId = null, holder }) => {
      const stage = holder ? 'authorized' : clientId === null ? 'connected' : 'initialized';
      return {
        session: number,
        connection: connection?.isOpen ? connection.number : null,
        status: connection?.isOpen ? stage : 'resumable',
        clientId,
        user: (holder?.kind === 'license' ? holder.key : holder?.login) ?? null,
      };
    }),
    variables: [...catalog.variables].map(([name, variable]) => ({
      name,
      content: variable.content,
      isProtected: variable.protected ?? false,
      isPaused: variable.paused ?? false,
    })),
    files: [...catalog.files].map(([name, { content, transferCount }]) => ({
      name,
      size: content.size,
      checksum: content.checksum,
      downloads: transferCount,
    })),
    blacklist: [...catalog.blacklistedClients].map((clientId) => ({ clientId })),
  };
}
