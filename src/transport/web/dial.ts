import type { DialOptions, RawSocket, SocketEnding, SocketHandlers } from '../contract.js';
import { Failure, toFailure } from '../failure.js';
import { parseUrl } from '../parse-url.js';

/** What a WebSocket reports when the link ended without a close frame. Old versions of Deno report 0. */
const NO_CLOSE_FRAME = 1006;

/** Opens the platform's WebSocket, which tells no reason for a failure: all of them end as `broken`. */
export function dial(url: string, { maxMessageBytes }: DialOptions, handlers: SocketHandlers): RawSocket {
  // Dropped when the socket is over, which silences whatever it still emits.
  let listener: SocketHandlers | undefined = handlers;
  let socket: WebSocket | undefined;
  let bytesRead = 0;
  // Some runtimes make up a close code for a handshake that failed.
  let opened = false;

  function terminate(): void {
    listener = undefined;
    socket?.close();
  }

  function end(ending: SocketEnding): void {
    if (!listener) return;
    terminate();
    handlers.end(ending);
  }

  function receive({ data }: MessageEvent<string | ArrayBuffer>): void {
    const isText = typeof data === 'string';
    const size = isText ? data.length : data.byteLength;
    bytesRead += size;
    // A UTF-16 unit takes at most three bytes, so most text needs no exact count.
    const bytes = isText && size * 3 > maxMessageBytes ? new TextEncoder().encode(data).length : size;
    if (bytes > maxMessageBytes) end({ kind: 'oversized' });
    else if (isText) listener?.text(data);
    else listener?.binary(new Uint8Array(data));
  }

  function send(data: string | Uint8Array, sent?: (error?: Error) => void): void {
    let failure: Failure | undefined;
    try {
      if (!socket || socket.readyState !== socket.OPEN) throw new Failure('broken', 'The socket is not open');
      socket.send(data as string | Uint8Array<ArrayBuffer>);
    } catch (error) {
      failure = toFailure(error);
    }
    if (sent) queueMicrotask(() => sent(failure));
  }

  try {
    socket = new WebSocket(parseUrl(url, 'ws').href);
    // A Blob is read asynchronously, which would let later messages overtake it.
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      opened = true;
      listener?.open({});
    };
    socket.onmessage = receive;
    // Some platforms emit `error` inside `close()`, and some emit no `close` after it.
    socket.onerror = () => queueMicrotask(() => end({ kind: 'broken' }));
    socket.onclose = ({ code, reason }) =>
      end(
        !opened || !code || code === NO_CLOSE_FRAME ? { kind: 'broken' } : { kind: 'closed', code, reason },
      );
  } catch (error) {
    queueMicrotask(() => end({ kind: 'broken', cause: toFailure(error) }));
  }

  return {
    get bytesRead() {
      return bytesRead;
    },
    sendText: send,
    sendBinary: send,
    ping() {},
    pong() {},
    pause() {},
    resume() {},
    close(code, reason) {
      try {
        socket?.close(code, reason);
      } catch {
        // A page may send only 1000 and 3000 to 4999.
        socket?.close();
      }
    },
    terminate,
  };
}
