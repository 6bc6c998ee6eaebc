import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { classOf, isPlainObject } from '../../base/kind-of.js';
import { suggestName } from '../../base/suggest-name.js';
import type { NetworkOptions, TlsOptions } from '../contract.js';
import { PROXY_FORM, parseProxy } from './parse-proxy.js';

/** The digest that a pin names, or `undefined` when it is malformed. */
export function parsePin(pin: unknown): Buffer | undefined {
  if (typeof pin !== 'string') return undefined;
  if (/^[\da-f]{64}$/i.test(pin)) return Buffer.from(pin, 'hex');
  const base64 = /^(?:sha256\/\/?)?([\w+/-]{43})=?$/.exec(pin)?.[1];
  return base64 === undefined ? undefined : Buffer.from(base64, 'base64');
}

/** Refuses malformed options. A typing mistake must not quietly turn a check off. */
export function checkNetworkOptions({ tls, proxy }: NetworkOptions): void {
  if (tls !== undefined) checkTls(tls);
  if (proxy === undefined || proxy === false || proxy === 'env') return;
  try {
    parseProxy(proxy);
  } catch {
    throw invalidArgument(`proxy must be 'env', false, or ${PROXY_FORM}.`);
  }
}

function checkTls(tls: TlsOptions): void {
  if (!isPlainObject(tls)) throw mustBe('tls', 'an object with ca, extraCa, pins or minVersion', tls);
  const { ca, extraCa, pins, minVersion, ...others } = tls;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw invalidArgument(
      `tls.${unknown} is unknown. ${suggestName(unknown, ['ca', 'extraCa', 'pins', 'minVersion'])}`,
    );
  for (const [name, certificates] of Object.entries({ ca, extraCa })) {
    if (certificates === undefined || isListOf([certificates].flat(), isPem)) continue;
    throw invalidArgument(
      `tls.${name} must hold PEM certificates. Pass the contents of the file, not its path.`,
    );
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
  const text = classOf(value) === 'Uint8Array' ? Buffer.from(value as Uint8Array).toString() : value;
  return typeof text === 'string' && /-----BEGIN [A-Z\d ]*CERTIFICATE-----/.test(text);
}
