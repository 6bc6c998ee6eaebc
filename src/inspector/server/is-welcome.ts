// Any web page can make a browser dial loopback, which `Origin` gives away, or point a name of its own there,
// which `Host` does. A program other than a browser sends no origin.
import type { IncomingMessage } from 'node:http';

const LOCAL_PAGE = /^https?:\/\/(([\w-]+\.)*localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/;

/** Whether a browser could send this text. Desktop shells and extensions have schemes of their own. */
export function isOrigin(text: string): boolean {
  if (!/^https?:/i.test(text)) return /^[a-z][a-z\d+.-]*:\/\/[\w.:-]*$/.test(text);
  return URL.canParse(text) && new URL(text).origin === text && !text.includes('*');
}

function ownAddresses({ socket }: IncomingMessage): URL[] {
  return ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort ?? 0}`));
}

function isFrom(request: IncomingMessage, isAllowed: (origin: string) => boolean): boolean {
  const { host, origin } = request.headers;
  return (
    ownAddresses(request).some((own) => own.host === host?.toLowerCase()) &&
    (origin === undefined || isAllowed(origin))
  );
}

/** Whether it may read: the inspector's own page may, and the origins given. */
export function isWelcome(request: IncomingMessage, allowOrigins: readonly string[]): boolean {
  const origins = [...ownAddresses(request).map(({ origin }) => origin), ...allowOrigins];
  return isFrom(request, (origin) => origins.includes(origin));
}

/** Whether it may report: any page on localhost may, and the origins given. */
export function mayReport(request: IncomingMessage, appOrigins: readonly string[]): boolean {
  return isFrom(request, (origin) => LOCAL_PAGE.test(origin) || appOrigins.includes(origin));
}
