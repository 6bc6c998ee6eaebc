import { createHash } from 'node:crypto';
import { Receiver, Sender } from 'ws';

const WEBSOCKET_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';

/** The server's end of one socket. It answers nothing by itself, not even the handshake or a close frame. */
export class PuppetLink {
  /** The `Resume-Id` that the client presented. */
  readonly resumeId;
  #request;
  #socket;
  #sender;
  #isOpen = false;
  #hasSentClose = false;
  #pongsOwed = 0;

  constructor(request, socket, { onText, onOther }) {
    this.resumeId = request.headers['resume-id'];
    this.#request = request;
    this.#socket = socket.setNoDelay();
    this.#sender = new Sender(socket);
    const receiver = new Receiver({ isServer: true });
    receiver.on('message', (data, isBinary) => (isBinary ? onOther('binary') : onText(data.toString())));
    receiver.on('ping', () => onOther('ping'));
    receiver.on('pong', () => this.#pongsOwed--);
    receiver.on('conclude', (code) => {
      this.#isOpen = false;
      if (this.#hasSentClose) socket.end();
      else onOther(`close ${code}`);
    });
    socket.on('data', (data) => receiver.write(data));
    socket.on('end', () => socket.destroy());
    socket.on('error', () => {});
  }

  /** Whether the client has yet to show that it read all that was sent before the last `probe`. */
  get isBehind() {
    return this.#isOpen && !this.#socket.destroyed && this.#pongsOwed > 0;
  }

  /** The pong follows whatever the client sends in answer to earlier frames. */
  probe() {
    if (!this.#isOpen || this.#socket.destroyed) return;
    this.#pongsOwed++;
    this.#sender.ping('', false);
  }

  accept(headers = []) {
    const key = this.#request.headers['sec-websocket-key'];
    const digest = createHash('sha1').update(`${key}${WEBSOCKET_GUID}`).digest('base64');
    const upgrade = ['Upgrade: websocket', 'Connection: Upgrade', `Sec-WebSocket-Accept: ${digest}`];
    this.#respond('101 Switching Protocols', [...upgrade, ...headers]);
    this.#isOpen = true;
  }

  refuse(status, headers = []) {
    this.#respond(`${status} Refused`, ['Content-Length: 0', ...headers]);
    this.#socket.end();
  }

  send(data) {
    this.#sender.send(data, { binary: typeof data !== 'string', fin: true, mask: false, compress: false });
  }

  close(code, reason = '') {
    this.#hasSentClose = true;
    this.#sender.close(code, reason, false);
    if (!this.#isOpen) this.#socket.end();
    this.#isOpen = false;
  }

  drop() {
    this.#socket.resetAndDestroy();
  }

  #respond(status, headers) {
    this.#socket.write([`HTTP/1.1 ${status}`, ...headers, '', ''].join('\r\n'));
  }
}
