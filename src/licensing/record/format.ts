import type { LicenseRecord } from '../../../machines/licensing/standing.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Identity } from '../../protocol/arguments.js';
import type { Cipher } from './store.js';

const VERSION = 1;
/** Stands in for an account whose password may not be stored, so that other tabs still see it sign out. */
const UNREMEMBERED = '{"version":1,"proof":null}';

/** FNV-1a. It shows damage and casual edits; anyone who reads this file can compute it. */
function checksum(value: unknown): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(JSON.stringify(value))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16);
}

function ownerOf({ apiKey, clientId }: Identity): string {
  return checksum([apiKey, clientId]);
}

export async function encodeRecord(
  record: LicenseRecord | null,
  identity: Identity,
  cipher: Cipher | undefined,
): Promise<string> {
  if (!record) return '';
  const proof = record.proof.reveal();
  if (typeof proof !== 'string' && !cipher) return UNREMEMBERED;
  const fields = { version: VERSION, owner: ownerOf(identity), ...record, proof };
  const text = JSON.stringify({ ...fields, checksum: checksum(fields) });
  return cipher ? throughCipher(async () => cipher.encrypt(text)) : text;
}

/** Throws for a record that is damaged, foreign or newer. */
export async function decodeRecord(
  stored: string,
  identity: Identity,
  cipher: Cipher | undefined,
): Promise<LicenseRecord | null> {
  if (!stored || stored === UNREMEMBERED) return null;
  const text = cipher ? await throughCipher(async () => cipher.decrypt(stored)) : stored;
  let problem = 'is damaged';
  try {
    const { checksum: expected, ...fields } = JSON.parse(text.trim());
    const { version, owner, proof, ...record } = fields;
    if (version > VERSION) problem = 'is from a newer version';
    else if (expected === checksum(fields) && Array.isArray(record.levels)) {
      if (owner === ownerOf(identity)) return { ...record, proof: new Sealed(proof) };
      problem = 'is for another API key or client id';
    }
  } catch {
    // The parser's message would quote the key.
  }
  throw new BlazeauthError('invalid_state', `The stored license ${problem}. Activate again to replace it.`);
}

/** What a cipher throws may quote the text that it was given. */
async function throughCipher(work: () => Promise<string>): Promise<string> {
  const text = await work().catch(() => {});
  if (text && typeof text === 'string') return text;
  throw new BlazeauthError(
    'invalid_state',
    'The cipher failed, or gave no string. Check its key and encoding.',
  );
}
