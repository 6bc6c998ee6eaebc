// JSON with a checksum, as both versions of the record are written.
import { checksum } from '../../../machines/checksum.js';

export const VERSION = 2;

export type Fields = Readonly<Record<string, unknown>>;

/** Version 1 summed its fields in the order of writing, which was one of these. */
const TERMS = ['version', 'owner', 'levels', 'expiresAt', 'needsLicense'];
const TIMES = ['confirmedAt', 'seenAt', 'decidedAt', 'verdict'];
const OLD_ORDERS = [
  [...TERMS, 'proof', ...TIMES],
  [...TERMS, ...TIMES, 'proof'],
];

function sorted(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const names = Object.keys(value).sort();
  return Object.fromEntries(names.map((name) => [name, sorted((value as Fields)[name])]));
}

export function toCheckedJson(content: Fields): string {
  const fields = { version: VERSION, ...content };
  return JSON.stringify({ ...fields, checksum: checksum(sorted(fields)) });
}

/** The fields of an intact text, in whatever order and layout it now has them, or else what is wrong with it. */
export function fromCheckedJson(text: string): Fields | 'is damaged' | 'is from a newer version' {
  try {
    const { checksum: expected, ...fields } = JSON.parse(text.trim());
    if (fields.version > VERSION) return 'is from a newer version';
    const orders = fields.version === 1 ? [Object.keys(fields), ...OLD_ORDERS] : [];
    const forms = orders.map((names) => Object.fromEntries(names.map((name) => [name, fields[name]])));
    if ([sorted(fields), ...forms].some((form) => checksum(form) === expected)) return fields;
  } catch {
    // The parser's message would quote the key.
  }
  return 'is damaged';
}
