import { isIP } from 'node:net';
import { getProxyForUrl } from 'proxy-from-env';
import type { NetworkOptions } from '../contract.js';
import { Failure } from '../failure.js';
import { PROXY_FORM, parseProxy, type ProxyServer } from './parse-proxy.js';

const LOOPBACK = /^(?:(?:.+\.)?localhost\.?|127(?:\.\d+){3}|\[::1\])$/;

/** The proxy through which `url` is reached, if any. */
export function chooseProxy(url: URL, proxy: NetworkOptions['proxy']): ProxyServer | undefined {
  if (!proxy) return undefined;
  if (proxy !== 'env') return parseProxy(proxy);
  const named = proxyVariableFor(url);
  if (!named) return undefined;
  const isLocal = LOOPBACK.test(url.hostname);
  try {
    const server = parseProxy(named);
    // To a proxy on another machine, a loopback address would mean that machine.
    return isLocal && !LOOPBACK.test(server.address.hostname) ? undefined : server;
  } catch {
    if (isLocal) return undefined;
    const variable = /^(?:https|wss):/.test(url.protocol) ? 'HTTPS_PROXY' : 'HTTP_PROXY';
    throw new Failure('broken', 'The environment names a proxy that is not an HTTP or HTTPS URL', {
      advice: `Set ${variable} to ${PROXY_FORM}`,
      retryable: false,
    });
  }
}

function proxyVariableFor({ protocol, host, hostname }: URL): string {
  // A WebSocket starts as an HTTP request, and follows the same variables.
  const proxyFor = (name: string): string => getProxyForUrl(`${protocol.replace('ws', 'http')}//${name}`);
  // To curl, a domain in NO_PROXY covers the names under it. The library wants a leading dot for that.
  const parents = isIP(hostname)
    ? []
    : [...host.matchAll(/\.(?=[^:])/g)].map(({ index }) => host.slice(index + 1));
  const named = parents.every(proxyFor) ? proxyFor(host) : '';
  // The library gives a bare `host:port` the scheme of the target. To curl, and so to its author, it means HTTP.
  return Object.values(process.env).includes(named) ? named : named.replace(/^https:/, 'http:');
}
