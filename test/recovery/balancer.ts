import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';

/** A balancer that names `endpoint`, which a test may change, and counts its lookups. */
export async function startBalancer(endpoint: string, tls?: https.ServerOptions) {
  const server = tls ? https.createServer(tls) : http.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const balancer = {
    url: `http${tls ? 's' : ''}://127.0.0.1:${(server.address() as AddressInfo).port}/v1/websocket/server`,
    endpoint,
    lookups: 0,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  server.on('request', (_request, response) => {
    balancer.lookups++;
    response.end(`{"endpoint":"${balancer.endpoint}","location":"Oslo"}`);
  });
  return balancer;
}
