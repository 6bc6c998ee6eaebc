import type { IncomingMessage, ServerResponse } from 'node:http';
import { filesPath } from '../files/file-host.js';
import type { Service } from '../service.js';

export const balancerPath = '/v1/websocket/server';

const balancerErrors: Readonly<Record<number, string>> = {
  100: 'No server is available',
  101: 'No server is online',
  102: 'No server supports this API version',
};

/** Serves the balancer and the file host, to pages of any origin too. */
export function route(
  service: Service,
  endpoint: string,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const [path = ''] = (request.url ?? '').split('?');
  response.setHeader('Access-Control-Allow-Origin', '*');
  response.setHeader('Access-Control-Expose-Headers', '*');
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('Date', new Date(service.catalog.dateOf(service.time.now())).toUTCString());
  if (request.method === 'OPTIONS') response.writeHead(204, { 'Access-Control-Allow-Headers': '*' }).end();
  else if (request.method !== 'GET') response.writeHead(405, { Allow: 'GET, OPTIONS' }).end();
  else if (path.startsWith(filesPath)) service.fileHost.serve(request, response);
  else if (/^\/v\d+\/websocket\/server$/.test(path)) {
    service.log.add({ kind: 'lookup', at: service.time.now(), headers: request.headers });
    lookUp(service, endpoint, path, response);
  } else response.writeHead(404).end(`Not found. The balancer is at ${balancerPath}.`);
}

function lookUp({ plan }: Service, endpoint: string, path: string, response: ServerResponse): void {
  const sendJson = (status: number, body: object): void =>
    void response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  const answer = (): void => {
    plan.hungLookups.delete(answer);
    sendJson(200, { endpoint, location: 'Emulator' });
  };

  const fault = path === balancerPath ? plan.lookups.take() : 102;
  if (fault === undefined) answer();
  else if (fault === 'hang') {
    plan.hungLookups.add(answer);
    response.once('close', () => plan.hungLookups.delete(answer));
  } else if (typeof fault === 'object') response.writeHead(fault.status).end(fault.body);
  else sendJson(503, { error_message: balancerErrors[fault] ?? 'Lookup failed', error_code: fault });
}
