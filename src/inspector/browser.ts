import { createConnection, type InspectorConnection } from './connect/create-connection.js';

/** The browser's half of `connect/connect-inspector.ts`, and all that `/inspect` has there. */
export function connectInspector(url: string | URL): InspectorConnection {
  return createConnection(url, (address) => new WebSocket(address));
}
