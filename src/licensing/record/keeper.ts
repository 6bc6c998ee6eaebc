import type { SaveEvent } from '../../../machines/licensing/events.js';
import { isSameUser, type LicenseRecord } from '../../../machines/licensing/standing.js';
import type { LicensingRuntime } from '../runtime.js';
import { decodeRecord, encodeRecord } from './format.js';

/** Keeps the chart's record and the store the same, one step at a time. */
export interface Keeper {
  /** Saves what is unsaved, or hands on what another process has stored. It never rejects. */
  sync(): Promise<void>;
  save(event: SaveEvent): void;
}

/** Whether our record is to replace one that another process has stored since we last looked. */
function prevails({ record: ours, isUsersWish }: SaveEvent, theirs: LicenseRecord | null): boolean {
  if (!ours || !theirs || !isSameUser(ours, theirs)) return isUsersWish;
  const lead =
    ours.decidedAt - theirs.decidedAt ||
    Number(!!ours.verdict) - Number(!!theirs.verdict) ||
    ours.confirmedAt - theirs.confirmedAt ||
    ours.seenAt - theirs.seenAt;
  return lead > 0;
}

export function createKeeper(
  { store, cipher, identity, time, complain }: LicensingRuntime,
  follow: (record: LicenseRecord | null) => void,
): Keeper {
  /** The stored text as last read or written. */
  let known: string | undefined;
  let unsaved: SaveEvent | undefined;
  /** The record that the chart has. */
  let present: LicenseRecord | null = null;
  let hasHadRecord = false;
  let queue = Promise.resolve();
  let isQueued = false;

  const load = async (): Promise<string> => (await store.load()) ?? '';

  /** Says whether it is done, or has to start over since either side changed meanwhile. */
  async function step(): Promise<boolean> {
    const text = await load().catch(complain);
    const isNew = text !== undefined && text !== known;
    const theirs = isNew ? await decodeRecord(text, await identity(), cipher).catch(complain) : undefined;
    // A store with no `swap` cannot keep an older record from landing on a verdict, so the verdict is put back.
    if (theirs && present?.verdict && present.decidedAt <= time.now() && !theirs.verdict) {
      unsaved ??= { type: 'save', record: present, isUsersWish: false };
    }
    const ours = unsaved;
    if (isNew && theirs !== undefined && !(ours && prevails(ours, theirs))) {
      known = text;
      unsaved = undefined;
      hasHadRecord ||= !!theirs;
      follow((present = theirs));
      return true;
    }
    if (!ours) return true;
    // What cannot be read stays until the user replaces it, except that no failure may hide a verdict.
    const isUnreadable = text === undefined || (isNew && theirs === undefined);
    const isUrgent = (ours.isUsersWish && hasHadRecord) || (text === undefined && ours.record?.verdict);
    if (isUnreadable && !isUrgent) {
      // Kept for later, this sign-out would erase whoever activates next.
      if (!ours.record) unsaved = undefined;
      return true;
    }

    const next = await encodeRecord(ours.record, await identity(), cipher).catch(forgetAtWorst(ours));
    if (next !== text && !(await swap(text, next).catch(forgetAtWorst(ours)))) return false;
    known = next;
    if (unsaved === ours) unsaved = undefined;
    return true;
  }

  async function swap(before: string | undefined, text: string): Promise<boolean> {
    if (before !== undefined) {
      if (store.swap) return store.swap(before, text);
      if ((await load()) !== before) return false;
    }
    await store.save(text);
    // A store that drops what it is given would read as a sign-out.
    if (before !== undefined && (await load()) === before) throw { code: 'it kept nothing' };
    return true;
  }

  /** A full disk can still delete. The record that a verdict was to replace must not let the user in again. */
  const forgetAtWorst =
    ({ record }: SaveEvent) =>
    async (cause: unknown): Promise<never> => {
      if (record?.verdict && known) {
        const stored = await decodeRecord(known, await identity(), cipher).catch(() => null);
        if (!stored?.verdict && (await swap(known, '').catch(() => false))) known = '';
      }
      throw cause;
    };

  async function run(): Promise<void> {
    isQueued = false;
    // A store that differs at every look must not spin; what is unsaved waits for the next tick.
    for (let round = 0; round < 50; round++) if (await step()) return;
  }

  function sync(): Promise<void> {
    if (!isQueued) queue = queue.then(run).catch(complain);
    isQueued = true;
    return queue;
  }

  return {
    sync,
    save(event) {
      present = event.record;
      hasHadRecord ||= !!present;
      unsaved = { ...event, isUsersWish: event.isUsersWish || !!unsaved?.isUsersWish };
      void sync();
    },
  };
}
