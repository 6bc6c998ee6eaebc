import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { NetworkOptions } from '../contract.js';

export function checkNetworkOptions({ tls, proxy }: NetworkOptions): void {
  if (tls !== undefined || (proxy && proxy !== 'env')) {
    const message = 'A browser decides on TLS and proxies itself. Leave out tls and proxy.';
    throw new BlazeauthError('unsupported', message, { kind: 'setup' });
  }
}
