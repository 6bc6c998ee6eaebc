import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import type { TlsOptions } from '../contract.js';
import { Failure } from '../failure.js';
import { parseProxy } from './network-options.js';
import { trustSettings } from './trust.js';

/**
 * Asks a proxy for a plain byte stream to `target`. The agent is used for CONNECT alone: left to carry a request,
 * it passes the proxy's refusal off as the server's answer, which no certificate or pin has vouched for.
 */
export async function openTunnel(
  proxy: string | URL,
  target: { host: string; port: number },
  tls: TlsOptions | undefined,
  signal: AbortSignal,
): Promise<Socket> {
  const [{ HttpsProxyAgent }, { EventEmitter }] = await Promise.all([
    import('https-proxy-agent'),
    import('node:events'),
  ]);
  signal.throwIfAborted();
  const { address, headers } = parseProxy(proxy);
  const agent = new HttpsProxyAgent(address, { ...trustSettings(tls), headers, signal });

  let status: number | undefined;
  const observer = new EventEmitter().once('proxyConnect', (answer: { statusCode: number }) => {
    status = answer.statusCode;
  });
  const tunnel = await agent.connect(observer as ClientRequest, { ...target, secureEndpoint: false });
  if (status === 200) return tunnel;
  tunnel.destroy();
  const remedy = status === 407 ? '; check the user name and password in its URL' : '';
  throw new Failure('broken', `The proxy refused the connection with HTTP ${status}${remedy}`);
}
