import { invalidArgument } from '../../base/invalid-argument.js';
import { formatBytes, formatDuration, formatExpiry } from '../output/format.js';
import type { Output } from '../output/output.js';
import type { Listings } from './listings.js';

type Cells = readonly (string | null | false)[];

const CELLS: { readonly [Name in keyof Listings]: (row: Listings[Name][number]) => Cells } = {
  licenses: ({ key, status, levels, expiresAt, duration, clientId, account }) => [
    key,
    status,
    levels.join(),
    expiresAt === null
      ? duration === null
        ? 'endless'
        : formatDuration(duration)
      : formatExpiry(new Date(expiresAt)),
    account ?? clientId,
  ],
  accounts: ({ login, status, levels, licenses }) => [login, status, levels.join(), licenses.join()],
  sessions: ({ connection, status, clientId, user }) => [
    connection !== null && `#${connection}`,
    status,
    clientId,
    user,
  ],
  variables: ({ name, isProtected, content }) => [name, isProtected ? 'protected' : 'public', content],
  files: ({ name, size, checksum }) => [name, formatBytes(size), checksum],
  blacklist: ({ clientId }) => [clientId],
};

export const LISTING_NAMES = Object.keys(CELLS).join(', ');

/** Prints one of the listings in columns. */
export function printListing(output: Output, listings: Listings, name = 'licenses'): void {
  if (!Object.hasOwn(CELLS, name)) throw invalidArgument(`list takes one of ${LISTING_NAMES}.`);
  const rows = listings[name as keyof Listings];
  const table = rows.map((row) => CELLS[name as keyof Listings](row as never).map((cell) => cell || '-'));
  const widths = table[0]?.map((_, column) =>
    table.reduce((most, cells) => Math.max(most, cells[column]!.length), 0),
  );
  const lines = table.map((cells) => [
    cells
      .map((cell, column) => cell.padEnd(widths![column]!))
      .join('  ')
      .trimEnd(),
  ]);
  output.result({ ok: true, action: 'list', [name]: rows }, ...(lines.length > 0 ? lines : [['none']]));
}
