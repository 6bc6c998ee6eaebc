import type { Copy } from '../../../machines/copy/rules.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Cipher } from '../record/store.js';
import { sha256 } from './bytes.js';
import type { LicenseCache } from './cache.js';
import { damagedError, decodeEntry, encodeEntry, type Entry } from './format.js';

/** One user's entries in a cache. `id` is a kind and a name, such as `file update.bin`. */
export interface UserCopies {
  /** Gives only a copy that matches its checksum. */
  load(id: string): Promise<Copy | null>;
  save(id: string, copy: Copy): Promise<void>;
  /** Notes that the server still has this content, without writing the content again. */
  confirm(id: string, copy: Copy): Promise<void>;
  delete(id: string): Promise<void>;
}

export interface UserCopiesOptions {
  readonly cache: LicenseCache;
  readonly cipher: Cipher | undefined;
  readonly prefix: string;
  /** Aborts when the user's copies are to be erased. */
  readonly erased: AbortSignal;
  /** Hears of each failure, since no method rejects. */
  report(cause: unknown): void;
}

/** The entry with this suffix has no content, only the time of the latest confirmation. */
const CONFIRMATION = '-checked';

export function userCopies({ cache, cipher, prefix, erased, report }: UserCopiesOptions): UserCopies {
  const turns = new Map<string, Promise<unknown>>();
  /** A cache that fails to delete must not bring a refused name back. */
  const undeleted = new Set<string>();

  /** In the order of the calls, so that a slow save cannot undo the deletion that follows it. */
  function inTurn<Result>(id: string, work: (key: string) => Promise<Result>): Promise<Result | undefined> {
    const turn = Promise.resolve(turns.get(id))
      .then(() => sha256(new TextEncoder().encode(JSON.stringify([prefix, id]))))
      .then((digest) => work(prefix + digest.slice(0, 32)))
      .catch((cause: unknown) => void report(cause))
      .finally(() => turns.get(id) === turn && turns.delete(id));
    turns.set(id, turn);
    return turn;
  }

  async function read(key: string): Promise<Entry | undefined> {
    const bytes = await cache.get(key);
    if (bytes == null) return undefined;
    if (!ArrayBuffer.isView(bytes)) {
      throw new BlazeauthError(
        'invalid_state',
        'cache.get must give the Uint8Array that was set, or nothing.',
      );
    }
    return decodeEntry(key, bytes as Uint8Array<ArrayBuffer>, cipher);
  }

  async function write(key: string, { checksum, checkedAt }: Copy, content: Entry['content']): Promise<void> {
    const bytes = await encodeEntry(key, { checksum: checksum.reveal(), checkedAt, content }, cipher);
    if (!erased.aborted) await cache.set(key, bytes);
    // The erasing may have listed the cache before this entry was there.
    if (erased.aborted) await cache.delete(key);
  }

  async function load(id: string, key: string): Promise<Copy | undefined> {
    const entry = undeleted.has(id) ? undefined : await read(key);
    if (!entry) return undefined;
    const { content, checksum } = entry;
    if ((await sha256(content)) !== checksum) throw damagedError();
    const confirmation = await read(key + CONFIRMATION).catch(() => undefined);
    const confirmedAt = confirmation?.checksum === checksum ? confirmation.checkedAt : undefined;
    const checkedAt = confirmedAt ?? entry.checkedAt;
    return { content: new Sealed(content), checksum: new Sealed(checksum), checkedAt };
  }

  return {
    load: async (id) => (await inTurn(id, (key) => load(id, key))) ?? null,
    save: (id, copy) =>
      inTurn(id, async (key) => {
        await write(key, copy, copy.content.reveal());
        undeleted.delete(id);
        await cache.delete(key + CONFIRMATION);
      }),
    confirm: (id, copy) => inTurn(id, (key) => write(key + CONFIRMATION, copy, new Uint8Array())),
    delete: (id) =>
      inTurn(id, async (key) => {
        undeleted.add(id);
        await cache.delete(key);
        undeleted.delete(id);
        await cache.delete(key + CONFIRMATION);
      }),
  };
}
