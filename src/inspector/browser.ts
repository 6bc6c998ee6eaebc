import { connect, type InspectorConnection } from './connect.js';

/** The browser's half of `connect-inspector.ts`, and all that `/inspect` has there. */
export function connectInspector(url: string | URL): InspectorConnection {
  return connect(url, (address) => new WebSocket(address));
}
