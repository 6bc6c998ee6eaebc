// The stored text: a header in the clear, and a body that goes through the cipher. docs/storage.md lists the fields.
import { checksum } from '../../../machines/checksum.js';
import type { LicenseRecord } from '../../../machines/licensing/standing.js';
import { isMarkOf, markOf, userIdOf, type UserMark } from '../../../machines/licensing/user.js';
import { Sealed } from '../../../machines/sealed.js';
import {
  deviceOf,
  firstHeader,
  withHeader,
  type Draft,
  type Entry,
  type Header,
} from '../../../machines/storage/entry.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { randomId } from '../../base/random-id.js';
import { fromCheckedJson, toCheckedJson, type Fields } from './checked-json.js';
import type { Cipher } from './store.js';

/** What version 1 wrote for an account whose password could not be stored. */
const OLD_UNREMEMBERED = '{"version":1,"proof":null}';

export interface Owner {
  readonly apiKey: string;
  readonly cipher?: Cipher | undefined;
}

function damaged(text: Sealed<string>, problem: string): Entry {
  const damage = new BlazeauthError(
    'invalid_state',
    `The stored license ${problem}. Activate again to replace it.`,
  );
  return { text, header: null, body: null, record: null, isOpen: true, damage };
}

/** What a cipher of the application's throws may quote the text that it was given. */
async function throughCipher(cipher: Cipher, method: keyof Cipher, text: string): Promise<string> {
  let result: unknown;
  try {
    result = await cipher[method](text);
  } catch (error) {
    if (error instanceof BlazeauthError) throw error;
    const message = `cipher.${method} failed. Its keychain may be locked, or its key may have changed.`;
    throw new BlazeauthError('invalid_state', message, { retryable: true });
  }
  if (result && typeof result === 'string') return result;
  throw new BlazeauthError('invalid_state', `cipher.${method} must give a string. Encode bytes as base64.`);
}

/** Reads as much as needs neither the cipher nor the client id. */
export function parseEntry(stored: string, { apiKey, cipher }: Owner): Entry {
  const text = new Sealed(stored);
  const empty = { text, header: null, body: null, record: null, isOpen: true };
  if (!stored || stored === OLD_UNREMEMBERED) return empty;
  const fields = fromCheckedJson(stored);
  // Version 1 put the whole text through the cipher.
  const mayBeOld = fields === 'is damaged' && cipher && stored.trim() && !stored.includes('"series"');
  if (typeof fields === 'string' && !mayBeOld) return damaged(text, fields);
  if (typeof fields === 'string' || fields['version'] === 1)
    return { ...empty, isOpen: false, isOldFormat: true };

  const defaults: Fields = { ...firstHeader('') };
  const names = Object.keys(defaults);
  const header = Object.fromEntries(
    names.map((name) => [name, fields[name] ?? defaults[name]]),
  ) as unknown as Header;
  const rest = Object.entries(fields).filter(([name]) => name !== 'version' && !names.includes(name));
  const hasOtherApiKey = !!header.signIn && header.apiKey !== null && header.apiKey !== checksum(apiKey);
  if (rest.length === 0) return { ...empty, header, hasOtherApiKey };
  return { ...empty, header, hasOtherApiKey, body: new Sealed(Object.fromEntries(rest)), isOpen: false };
}

/** The body's fields, and the form in which they are stored. It rejects while the cipher fails. */
async function readBody(
  { text, body, isOldFormat }: Entry,
  cipher?: Cipher,
): Promise<[Fields | string, Fields]> {
  const stored = isOldFormat ? { encrypted: text.reveal() } : (body?.reveal() as Fields);
  const plain = isOldFormat
    ? fromCheckedJson(text.reveal())
    : 'encrypted' in stored
      ? 'is encrypted'
      : stored;
  if (!cipher || !('encrypted' in stored)) return [plain, plain as Fields];
  const decrypted = throughCipher(cipher, 'decrypt', String(stored['encrypted'])).then(fromCheckedJson);
  if (typeof plain === 'string') return [await decrypted, stored];
  // Either the cipher has been added since, or it is one that changes nothing.
  const fields = await decrypted.catch(() => 'is plain');
  return typeof fields === 'string' ? [plain, plain] : [fields, stored];
}

/** `clientId` is null if the entry was made under none of this device's ids. */
export async function openEntry(
  entry: Entry,
  { apiKey, cipher }: Owner,
  clientId: string | null,
  lastUser: UserMark | null | undefined,
): Promise<Entry> {
  const { text } = entry;
  if (!clientId) return damaged(text, 'is for another client id');
  const [fields, stored] = await readBody(entry, cipher);
  if (typeof fields === 'string') return damaged(text, fields);

  const {
    levels,
    expiresAt,
    needsLicense,
    confirmedAt,
    seenAt,
    app = null,
  } = fields as unknown as LicenseRecord;
  const proof = new Sealed(fields['proof']);
  // Version 1 has one checksum for both, so it cannot tell another API key from another device.
  const madeUnder = String(fields['apiKey'] ?? fields['owner'] ?? entry.header?.apiKey);
  const isOurs = madeUnder === checksum(apiKey) || madeUnder === checksum([apiKey, clientId]);
  const header = {
    ...(entry.header ?? oldHeader(fields, proof, lastUser, isOurs ? deviceOf(clientId) : null)),
    apiKey: isOurs ? checksum(apiKey) : madeUnder,
  };
  if (!Array.isArray(levels) || !isMarkOf(header.user, proof)) return damaged(text, 'is damaged');

  const isUnconfirmed = !isOurs || (!!cipher && !('encrypted' in stored)) || undefined;
  const terms = { levels, expiresAt, needsLicense, confirmedAt, seenAt, app, verdict: null, decidedAt: 0 };
  const record = withHeader({ ...terms, proof, clientId, isUnconfirmed }, header);
  const { version: _version, verdict: _verdict, decidedAt: _decidedAt, ...body } = stored;
  return { ...entry, header, body: new Sealed(body), record, isOpen: true, hasOtherApiKey: !isOurs };
}

function oldHeader(
  fields: Fields,
  proof: Sealed,
  lastUser: UserMark | null | undefined,
  device: string | null,
): Header {
  const { verdict, decidedAt } = fields as unknown as LicenseRecord;
  // Every process that reads this text must start the same series.
  const series = `old ${decidedAt}`;
  const user = markOf(proof, userIdOf(proof, lastUser, randomId()));
  return { ...firstHeader(series), user, signIn: series, device, verdict, decidedAt };
}

async function bodyOf(record: LicenseRecord, { apiKey, cipher }: Owner): Promise<Sealed> {
  const { proof, levels, expiresAt, needsLicense, confirmedAt, seenAt, app } = record;
  const fields = { proof: proof.reveal(), levels, expiresAt, needsLicense, confirmedAt, seenAt, app };
  if (!cipher) return new Sealed(fields);
  // The header's copy could be edited without the cipher.
  const text = toCheckedJson({ apiKey: checksum(apiKey), ...fields });
  return new Sealed({ encrypted: await throughCipher(cipher, 'encrypt', text) });
}

export async function encodeEntry(
  { header: given, body: kept, record, isOpen, hasOtherApiKey }: Draft,
  owner: Owner,
): Promise<Entry> {
  const header = hasOtherApiKey ? given : { ...given, apiKey: checksum(owner.apiKey) };
  const body = kept === undefined ? record && (await bodyOf(record, owner)) : kept;
  const text = new Sealed(toCheckedJson({ ...header, ...(body?.reveal() as Fields | undefined) }));
  return { text, header, body, record, isOpen, hasOtherApiKey };
}
