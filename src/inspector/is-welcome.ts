import type { IncomingMessage } from 'node:http';

/**
 * Any web page can make a browser dial loopback, which `Origin` gives away, or point a name of its own
 * there, which `Host` does. A program other than a browser sends no origin.
 */
export function isWelcome({ headers, socket }: IncomingMessage, allowOrigins: readonly string[]): boolean {
  const own = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort ?? 0}`));
  const origins = [...own.map(({ origin }) => origin), ...allowOrigins];
  return (
    own.some(({ host }) => host === headers.host?.toLowerCase()) &&
    (headers.origin === undefined || origins.includes(headers.origin))
  );
}
