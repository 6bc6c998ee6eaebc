import type { Copy, CopyInput } from '../../../machines/copy/rules.js';
import type { CopyEvent } from '../../../machines/copy/setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Progress } from '../../download/download-options.js';
import { meaningOf, type Cause } from '../../protocol/meanings.js';
import type { Session } from '../../session/session.js';
import { sha256 } from './bytes.js';
import { MAX_FILE_BYTES } from './format.js';
import type { CopiesHost } from './host.js';

type Bytes = Uint8Array<ArrayBuffer>;

export interface Question {
  readonly kind: CopyInput['kind'];
  readonly name: string;
  /** What is in hand already. */
  readonly copy: Copy | null;
}

const ABOUT_NAME: readonly Cause[] = ['notFound', 'pausedVariable', 'wrongLength'];

function outcomeOf(error: BlazeauthError): 'refused.name' | 'refused.user' | 'outage' {
  const { cause, verdict } = meaningOf(error);
  const isTooLarge = error.code === 'limit_exceeded' && !error.retryable;
  if (isTooLarge || ABOUT_NAME.includes(cause)) return 'refused.name';
  return verdict || cause === 'notAuthorized' ? 'refused.user' : 'outage';
}

function tooLargeError(size: number): BlazeauthError {
  const message = `The file has ${size} bytes, and getFile() is for up to 32 MiB. Use downloadToFile() or downloadStream() with session().`;
  return new BlazeauthError('limit_exceeded', message);
}

/** Makes one request, and sends the chart its progress and its outcome. Returns a function that ends it. */
export function askServer(
  host: CopiesHost,
  { kind, name, copy }: Question,
  send: (event: CopyEvent) => void,
): () => void {
  const { time } = host.runtime;
  const controller = new AbortController();
  // The chart keeps the time, since each read has a limit of its own.
  const options = { signal: controller.signal, timeout: Infinity };

  function onProgress({ received, total }: Progress): void {
    // The file may have been replaced since its size was asked for.
    if (total > MAX_FILE_BYTES) controller.abort(tooLargeError(total));
    else send({ type: 'progress', received, total });
  }

  /** Null if the copy in hand is still the file. */
  async function fetchContent(session: Session): Promise<Bytes | null> {
    // As JSON, since UTF-8 alone would lose a lone surrogate.
    if (kind === 'variable')
      return new TextEncoder().encode(JSON.stringify(await session.getVariable(name, options)));
    const { size, checksum } = await session.getFileMetadata(name, options);
    if (size > MAX_FILE_BYTES) throw tooLargeError(size);
    if (checksum.toLowerCase() === copy?.checksum.reveal()) return null;
    return session.download(name, { ...options, onProgress });
  }

  async function ask(): Promise<CopyEvent> {
    const bytes = await fetchContent(await host.borrowSession());
    const current = bytes ? { content: new Sealed(bytes), checksum: new Sealed(await sha256(bytes)) } : copy!;
    const now = time.now();
    return { type: 'answered', copy: { ...current, checkedAt: now }, isChanged: bytes !== null, now };
  }

  ask().then(send, (error: BlazeauthError) => send({ type: outcomeOf(error), error, now: time.now() }));
  return () => controller.abort();
}
