import { invalidArgument } from '../../base/invalid-argument.js';
import type { NetworkOptions, TlsOptions } from '../contract.js';
import { parseUrl } from '../parse-url.js';

/** The digest that a pin names, or `undefined` when it is malformed. */
export function parsePin(pin: unknown): Buffer | undefined {
  if (typeof pin !== 'string') return undefined;
  if (/^[\da-f]{64}$/i.test(pin)) return Buffer.from(pin, 'hex');
  const base64 = /^(?:sha256\/\/?)?([\w+/-]{43})=?$/.exec(pin)?.[1];
  return base64 === undefined ? undefined : Buffer.from(base64, 'base64');
}

/** Splits a proxy's URL, so that the part which gets passed around holds no password. */
export function parseProxy(proxy: string | URL): { address: URL; headers: Record<string, string> } {
  const { origin, username, password } = parseUrl(proxy, 'http');
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  return {
    address: new URL(origin),
    headers: username || password ? { 'Proxy-Authorization': `Basic ${credentials}` } : {},
  };
}

/** Refuses malformed options. A typing mistake must not quietly turn a check off. */
export function checkNetworkOptions({ tls, proxy }: NetworkOptions): void {
  if (tls !== undefined) checkTls(tls);
  if (proxy === undefined) return;
  try {
    parseProxy(proxy);
  } catch {
    throw invalidArgument(
      'proxy must be a URL such as http://user:password@host:3128, with the password percent-encoded.',
    );
  }
}

function checkTls(tls: TlsOptions): void {
  if (typeof tls !== 'object' || tls === null)
    throw invalidArgument('tls must be an object with ca, pins or minVersion.');
  const { ca, pins, minVersion, ...others } = tls;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw invalidArgument(`tls.${unknown} is not an option. Use ca, pins or minVersion.`);
  if (ca !== undefined && !isListOf([ca].flat(), isPem)) {
    throw invalidArgument('tls.ca must hold PEM certificates. Pass the contents of the file, not its path.');
  }
  if (pins !== undefined && !isListOf(pins, parsePin)) {
    throw invalidArgument('tls.pins must list one or more SHA-256 digests of public keys, as base64 or hex.');
  }
  if (minVersion !== undefined && minVersion !== 'TLSv1.2' && minVersion !== 'TLSv1.3') {
    throw invalidArgument("tls.minVersion must be 'TLSv1.2' or 'TLSv1.3'.");
  }
}

function isListOf(list: unknown, accepts: (item: unknown) => unknown): boolean {
  return Array.isArray(list) && list.length > 0 && list.every(accepts);
}

function isPem(value: unknown): boolean {
  const text = value instanceof Uint8Array ? Buffer.from(value).toString() : value;
  return typeof text === 'string' && /-----BEGIN [A-Z\d ]*CERTIFICATE-----/.test(text);
}
