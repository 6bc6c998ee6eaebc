import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import type { Need } from './need.js';

/** One tab of a browser. */
export interface Tab {
  readonly version: string;
  visit(url: string): Promise<unknown>;
  /** Awaits an expression in the page. */
  evaluate(expression: string): Promise<unknown>;
  /** Presses a key for each character, and then Enter. */
  enter(text: string): Promise<unknown>;
  /** A PNG, in base64. */
  screenshot(): Promise<string>;
  close(): Promise<unknown>;
}

export interface Browser {
  readonly name: string;
  readonly needs: readonly Need[];
  /** Everything that is not for loopback must go to the proxy on this port. */
  open(proxyPort: number): Promise<Tab>;
}

/** A proxy that passes nothing on, for whatever a browser would fetch of its own accord. */
export async function startDeadEnd() {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { port: (server.address() as AddressInfo).port, close: () => once(server.close(), 'close') };
}
