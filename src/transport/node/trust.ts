import { X509Certificate, createHash } from 'node:crypto';
import type { ConnectionOptions, TLSSocket } from 'node:tls';
import type { TlsOptions } from '../contract.js';
import { Failure, toFailure } from '../failure.js';
import { builtin } from './builtin.js';
import { parsePin } from './network-options.js';

/** The codes of a TLS handshake that failed over a certificate or a version, and not over the link. */
const UNTRUSTED_CODE =
  /CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$|^PATH_LENGTH|^ERR_SSL_.*(VERSION|UNSUPPORTED_PROTOCOL|HANDSHAKE_FAILURE)/;

/** OpenSSL wraps its few useful words in an address, a number and the path of one of its source files. */
const OPENSSL_REASON = /:SSL routines:[^:]*:([^:]+)/;

/** The codes of a certificate that no known authority has signed, as when a company's proxy inspects TLS. */
const UNKNOWN_AUTHORITY = /^UNABLE_TO_|SELF_SIGNED/;

/** Our options in Node's terms. Verification is spelled out so that no environment variable turns it off. */
export function trustSettings({ ca, extraCa, minVersion = 'TLSv1.2' }: TlsOptions = {}): ConnectionOptions {
  const settings = { minVersion, rejectUnauthorized: true };
  if (ca !== undefined) return { ...settings, ca: [...pemsOf(ca), ...pemsOf(extraCa)] };
  if (extraCa === undefined) return settings;
  // Adding to the default store keeps the system's authorities, which `tls.rootCertificates` would leave out.
  const secureContext = builtin('node:tls').createSecureContext({ minVersion });
  const store = secureContext.context as { addCACert(pem: string): void };
  for (const pem of [...pemsOf(extraCa), ...authoritiesOfEnvironment()]) store.addCACert(pem);
  return { ...settings, secureContext };
}

function pemsOf(certificates: TlsOptions['ca'] = []): string[] {
  return [certificates].flat().map((pem) => Buffer.from(pem).toString());
}

/** Node 20 forgets these in a store that is added to. */
function authoritiesOfEnvironment(): string[] {
  const path = process.env['NODE_EXTRA_CA_CERTS'];
  try {
    return path ? [builtin('node:fs').readFileSync(path, 'utf8')] : [];
  } catch {
    // Node has warned of this file at its start, and goes on without it too.
    return [];
  }
}

export function distrust(message: string, advice = 'Check the tls option'): Failure {
  return new Failure('untrusted', message, { advice });
}

/** Tells a peer that we will not trust from one that we could not reach. */
export function toConnectFailure(error: unknown, peer = 'The server'): Failure {
  if (error instanceof Failure) return error;
  const { code = '', message } = toFailure(error);
  const reason = OPENSSL_REASON.exec(message)?.[1];
  const detail = reason ? `TLS failed: ${reason}` : message;
  const failure = UNTRUSTED_CODE.test(code)
    ? distrust(`${peer} is not trusted (${detail})`, adviceOn(code))
    : new Failure('broken', detail);
  return Object.assign(failure, code && { code });
}

function adviceOn(code: string): string | undefined {
  if (/^CERT_(?:HAS_EXPIRED|NOT_YET_VALID)$/.test(code)) return "Check this computer's clock";
  if (!UNKNOWN_AUTHORITY.test(code)) return undefined;
  return 'Check the tls option. If your network inspects TLS, add its authority with tls.extraCa or NODE_EXTRA_CA_CERTS';
}

/** Throws unless the peer's own key is pinned. The rest of its chain is whatever it chose to send, so proves nothing. */
export function checkPins(socket: TLSSocket, pins: readonly string[]): void {
  const { publicKey } = new X509Certificate(socket.getPeerCertificate().raw);
  const digest = createHash('sha256')
    .update(publicKey.export({ type: 'spki', format: 'der' }))
    .digest();
  if (!pins.some((pin) => parsePin(pin)?.equals(digest))) {
    throw distrust(
      `The server is not trusted: its public key, sha256/${digest.toString('base64')}, is not in tls.pins`,
    );
  }
}
