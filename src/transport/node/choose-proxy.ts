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
    throw unusableProxy(url, named);
  }
}

/** It names the variable, but not its value, which may hold a password. */
function unusableProxy({ protocol, hostname }: URL, named: string): Failure {
  const specific = /^(?:https|wss):/.test(protocol) ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  // In the order in which they are read.
  const variable = [specific.toLowerCase(), specific, 'all_proxy', 'ALL_PROXY'].find(
    (name) => process.env[name],
  );
  const toSet = variable?.toUpperCase() === specific ? variable : specific;
  const fault = /^socks/i.test(named)
    ? 'a SOCKS proxy, which this client cannot use'
    : 'a proxy that is not an HTTP or HTTPS URL';
  return new Failure('broken', `The environment variable ${variable} names ${fault}`, {
    advice: `Set ${toSet} to ${PROXY_FORM}. To connect directly, add ${hostname} to NO_PROXY or pass proxy: false`,
    retryable: false,
  });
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
