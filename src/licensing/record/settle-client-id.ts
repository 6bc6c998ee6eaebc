import { deviceOf } from '../../../machines/storage/entry.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import type { LicensingRuntime } from '../runtime.js';
import { storeError } from './store-error.js';

export interface SettledId {
  readonly clientId: string;
  /** Why the id could not be stored. */
  readonly error: BlazeauthError | null;
}

/**
 * Gives the stored client id. If there is none, it stores the one in use, or the stand-in that the stored record was
 * made under, or else a new one. It rejects if an id may exist but cannot be read.
 */
export async function settleClientId(
  { clientId: chosen, clientIds }: LicensingRuntime,
  inUse: string | null | undefined,
  device?: string | null,
): Promise<SettledId> {
  const stored = chosen ?? (await clientIds.read());
  if (stored) return { clientId: stored, error: null };
  const wanted =
    inUse ?? (device && device === deviceOf(clientIds.standIn()) ? clientIds.standIn() : undefined);
  try {
    return { clientId: await clientIds.create(wanted), error: null };
  } catch (cause) {
    return { clientId: wanted ?? clientIds.standIn(), error: storeError(cause) };
  }
}

/** The stored id, and one that this device may have used earlier. An id that the application has chosen is the only one. */
export async function idsOfDevice({ clientId: chosen, clientIds }: LicensingRuntime): Promise<string[]> {
  if (chosen !== undefined) return [chosen];
  const ids = [await clientIds.read().catch(() => null), await clientIds.earlier()];
  return ids.filter((id) => id !== null);
}

/** Which of this device's ids a record was made under, if any. `device` is the header's checksum of it. */
export async function clientIdOfRecord(
  runtime: LicensingRuntime,
  device: string | null | undefined,
  ...inUse: (string | null | undefined)[]
): Promise<string | null> {
  const fits = (id: string | null | undefined): id is string => !!id && (!device || deviceOf(id) === device);
  return inUse.find(fits) ?? (await idsOfDevice(runtime)).find(fits) ?? null;
}
