import { type Socket, isIPv6 } from 'node:net';
import { isRetryableStatus, retryAfterOf } from '../../base/http-status.js';
import { Failure } from '../failure.js';
import type { ProxyServer } from './parse-proxy.js';
import type { Address } from './connect-tcp.js';
import { toConnectFailure } from './trust.js';
import { USER_AGENT } from './user-agent.js';

/** A proxy's answer is a few lines, or a few kilobytes with a Kerberos challenge. */
const MAX_HEAD_BYTES = 65_536;

/** Asks a proxy for a plain byte stream to `target`. Every failure names the proxy, and none its password. */
export async function openTunnel(
  connecting: Promise<Socket>,
  proxy: ProxyServer,
  { host, port }: Address,
): Promise<Socket> {
  const name = `The proxy at ${proxy.address.host}`;
  const authority = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const lines = [`CONNECT ${authority} HTTP/1.1`, `Host: ${authority}`, `User-Agent: ${USER_AGENT}`];
  if (proxy.authorization) lines.push(`Proxy-Authorization: ${proxy.authorization}`);
  let head: string;
  let socket: Socket;
  try {
    socket = await connecting;
    socket.write(`${lines.join('\r\n')}\r\n\r\n`);
    head = await readFinalHead(socket);
  } catch (error) {
    const cause = toConnectFailure(error, name);
    if (cause.advice) throw cause;
    const failure = new Failure('broken', `${name} could not be used (${cause.message})`, {
      advice: 'Check the network and the proxy setting',
    });
    throw Object.assign(failure, cause.code && { code: cause.code });
  }
  const status = Number(head.slice(9, 12));
  if (status < 300) return socket;
  const header = (field: string): string | undefined =>
    head.match(new RegExp(`(?<=^${field}:).*`, 'gim'))?.join();
  throw new Failure(
    'broken',
    `The proxy refused the connection with HTTP ${status} (from ${proxy.address.host} to ${authority})`,
    {
      advice: adviceOn(status, header('proxy-authenticate')),
      retryable: isRetryableStatus(status),
      retryAfter: retryAfterOf(header('retry-after'), Date.now(), header('date')),
    },
  );
}

function adviceOn(status: number, challenges = 'Basic'): string {
  if (isRetryableStatus(status)) return 'Try again later';
  if (status !== 407) return 'Ask whoever runs the proxy to allow that address';
  if (/\bBasic\b/i.test(challenges)) return "Check the user name and password in the proxy's URL";
  return 'It does not offer Basic authentication, the only kind that this client has. Use a local relay such as Px';
}

/**
 * Reads the status line and headers, and leaves the rest in the socket. node:http cannot do this for CONNECT, where
 * it takes an interim 1xx answer for the final one.
 */
function readFinalHead(socket: Socket): Promise<string> {
  let text = '';
  return new Promise((resolve, reject) => {
    const onClose = (): void => reject(new Error('it closed the connection without an answer'));

    function onReadable(): void {
      for (let bytes: Buffer | null; (bytes = socket.read() as Buffer | null);)
        text += bytes.toString('latin1');
      if (text.length > MAX_HEAD_BYTES) return reject(new Error('its answer has no end'));
      if (!'HTTP/1.'.startsWith(text.slice(0, 7))) return reject(new Error('its answer is not HTTP'));
      // Each complete head ends in an empty line.
      const head = text.split(/(?<=\n\r?\n)/).find((part) => /^HTTP\/1\.\d [2-5]\d\d.*\n\r?\n$/s.test(part));
      if (head === undefined) return;
      socket.off('readable', onReadable).off('error', reject).off('close', onClose);
      socket.unshift(Buffer.from(text.slice(text.indexOf(head) + head.length), 'latin1'));
      resolve(head);
    }

    socket.on('readable', onReadable).on('error', reject).on('close', onClose);
  });
}
