import { once } from 'node:events';

/** Takes a free port on loopback, and gives the host. */
export async function listen(server) {
  await once(server.listen(0, '127.0.0.1', 4096), 'listening');
  return `127.0.0.1:${server.address().port}`;
}
