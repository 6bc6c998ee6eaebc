import { parseUrl } from '../parse-url.js';

export interface ProxyServer {
  /** Holds no password, so it can be shown. */
  readonly address: URL;
  /** The value of `Proxy-Authorization`, if the proxy's URL had a login. */
  readonly authorization: string | undefined;
}

export const PROXY_FORM = 'a URL such as http://user:password@host:3128, with the password percent-encoded';

/** Throws for anything but an HTTP or HTTPS URL. */
export function parseProxy(proxy: string | URL): ProxyServer {
  const { origin, username, password } = parseUrl(proxy, 'http');
  const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  return { address: new URL(origin), authorization: username || password ? `Basic ${login}` : undefined };
}
