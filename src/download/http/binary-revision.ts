import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Link } from '../../calls/link.js';

interface Watch {
  readonly waiting: Set<() => void>;
  hasSeenBinary: boolean;
}

const watches = new WeakMap<Link, Watch>();

/**
 * One revision of the flat dialect answers a download with binary frames of an unpublished layout. `seen` runs
 * if one comes before the returned function is called; from then on the socket's binary frames are ignored.
 */
export function watchForBinary(link: Link, seen: () => void): () => void {
  const watch = watches.get(link) ?? { waiting: new Set(), hasSeenBinary: false };
  watches.set(link, watch);
  watch.waiting.add(seen);
  link.claimBinary = () => {
    for (const waiter of Array.from(watch.waiting)) {
      watch.hasSeenBinary = true;
      watch.waiting.delete(waiter);
      waiter();
    }
    return watch.hasSeenBinary;
  };
  return () => void watch.waiting.delete(seen);
}

export function binaryRevisionError(): BlazeauthError {
  const message =
    'This server sends files in binary frames whose layout is not published. Ask the vendor for it.';
  return new BlazeauthError('unsupported', message);
}
