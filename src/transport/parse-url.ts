import { Failure } from './failure.js';

/** Parses a URL of one scheme or its secure twin. Unlike the platform's error, this one never quotes the URL. */
export function parseUrl(text: string | URL, scheme: 'http' | 'ws', base?: URL | string): URL {
  try {
    const url = new URL(text, base);
    if (url.protocol === `${scheme}:` || url.protocol === `${scheme}s:`) return url;
  } catch {
    // Reported below, like a wrong scheme.
  }
  throw new Failure('broken', `The address is not a valid ${scheme} or ${scheme}s URL`);
}
