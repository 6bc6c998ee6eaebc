import type { WebSocketServer } from 'ws';

const GOING_AWAY = 1001;
// Ample on loopback, and a peer that never answers does not hold up a quitting application for long.
const CLOSE_GRACE = 500;

/** Says goodbye to every client, and gives them a moment to read what was sent before it. */
export function closeSockets(server: WebSocketServer): Promise<void> {
  const { clients } = server;
  for (const client of clients) client.close(GOING_AWAY);
  const timer = setTimeout(() => clients.forEach((client) => client.terminate()), CLOSE_GRACE);
  return new Promise((resolve) => server.close(() => resolve(clearTimeout(timer))));
}
