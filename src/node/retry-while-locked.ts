import { unlink } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';

/** A virus scanner or an indexer holds a new file for a moment. These waits, in ms, add up to five seconds. */
const WAITS = [10, 20, 40, 80, 150, 200, 250, 250, 500, 500, 1_000, 1_000, 1_000];

/** Windows and network shares report a file that another program holds as any of these. */
const LOCK_CODES: readonly string[] = ['EBUSY', 'EPERM', 'EACCES'];

/** Runs a file operation, and repeats it for a few seconds while another program holds the file. */
export async function retryWhileLocked<Result>(
  operation: () => Promise<Result>,
  codes: readonly string[] = LOCK_CODES,
): Promise<Result> {
  for (const wait of WAITS) {
    try {
      return await operation();
    } catch (error) {
      if (!codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
    await delay(wait);
  }
  return operation();
}

/** Deletes a file if it is there. */
export function removeFile(path: string): Promise<void> {
  return retryWhileLocked(() => unlink(path)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
}
