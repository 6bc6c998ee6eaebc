import { createSession } from './create-session.js';
import type { Opening } from './open.js';
import type { SessionOptions } from './options.js';
import type { Session } from './session.js';

export interface OpenOptions extends SessionOptions, Opening {
  /** Aborts the opening; it has no effect afterwards. */
  readonly signal?: AbortSignal | undefined;
}

/**
 * Connects, initializes, authorizes (given `license` or `credentials`) and subscribes to panel events.
 * It leaves nothing open when it fails.
 *
 * ```ts
 * const session = await openSession({ apiKey, clientId, license });
 * if (session.hasLevel('pro')) unlock();
 * await session.shutdown();
 * ```
 */
export async function openSession(options: OpenOptions): Promise<Session> {
  const session = createSession(options);
  await session.open(options, { signal: options?.signal });
  return session;
}
