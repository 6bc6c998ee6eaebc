// Two versions of an application can run side by side under different API keys. The record belongs to the one that
// replaced it last. The other goes on in memory, and the two share only what the server has said against the user.
import type { LicenseRecord, Verdict } from '../licensing/standing.js';
import { withHeader, type Entry } from './entry.js';

const isAboutApp = (verdict: Verdict | null | undefined): boolean => verdict?.reason === 'unavailable';

/** The entry as it counts here. The refusal of another API key says nothing about ours. */
export function withoutOtherAppsVerdict(entry: Entry): Entry {
  if (!entry.hasOtherApiKey || !entry.header || !isAboutApp(entry.header.verdict)) return entry;
  const header = { ...entry.header, verdict: null };
  return { ...entry, header, record: entry.record && withHeader(entry.record, header) };
}

/** A key that was never accepted under our API key may only belong to another application. */
export function holdsForOtherApiKey({ isUnconfirmed, verdict }: LicenseRecord): boolean {
  return !isUnconfirmed && !isAboutApp(verdict);
}
