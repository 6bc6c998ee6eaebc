import { X509Certificate, createHash } from 'node:crypto';
import type { SecureContextOptions, TLSSocket } from 'node:tls';
import type { TlsOptions } from '../contract.js';
import { Failure, toFailure } from '../failure.js';
import { parsePin } from './network-options.js';

/** The codes of a TLS handshake that failed over a certificate or a version, and not over the link. */
const UNTRUSTED_CODE =
  /CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$|^PATH_LENGTH|^ERR_SSL_.*(VERSION|UNSUPPORTED_PROTOCOL|HANDSHAKE_FAILURE)/;

/** OpenSSL wraps its few useful words in an address, a number and the path of one of its source files. */
const OPENSSL_REASON = /:SSL routines:[^:]*:([^:]+)/;

type TrustSettings = Pick<SecureContextOptions, 'ca' | 'minVersion'> & { rejectUnauthorized: true };

/** Our options in Node's terms. Verification is spelled out so that no environment variable turns it off. */
export function trustSettings({ ca, minVersion = 'TLSv1.2' }: TlsOptions = {}): TrustSettings {
  return {
    ...(ca !== undefined && { ca: [ca].flat().map((pem) => Buffer.from(pem).toString()) }),
    minVersion,
    rejectUnauthorized: true,
  };
}

/** Tells a peer that we will not trust from one that we could not reach. */
export function toConnectFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { code, message } = toFailure(error);
  const reason = OPENSSL_REASON.exec(message)?.[1];
  const kind = UNTRUSTED_CODE.test(code ?? '') ? 'untrusted' : 'broken';
  return toFailure({ code, message: reason ? `TLS failed: ${reason}` : message }, kind);
}

/** Throws unless the peer's own key is pinned. The rest of its chain is whatever it chose to send, so proves nothing. */
export function checkPins(socket: TLSSocket, pins: readonly string[]): void {
  const { publicKey } = new X509Certificate(socket.getPeerCertificate().raw);
  const digest = createHash('sha256')
    .update(publicKey.export({ type: 'spki', format: 'der' }))
    .digest();
  if (!pins.some((pin) => parsePin(pin)?.equals(digest))) {
    throw new Failure(
      'untrusted',
      `The server's public key, sha256/${digest.toString('base64')}, is not in tls.pins`,
    );
  }
}
