import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import { platform } from '../transport/platform.js';

/** RFC 6455's limit for a control frame. A close frame spends two of these on its code. */
const MAX_CONTROL_BYTES = 125;

/** The bytes of a ping or a pong, if such a frame can be sent. */
export function toControlPayload(payload: string | Uint8Array): Uint8Array {
  if (!platform.rawSockets) {
    throw new BlazeauthError(
      'unsupported',
      "This platform's WebSocket has no ping or pong. Send a message instead.",
    );
  }
  const bytes = typeof payload === 'string' ? new TextEncoder().encode(payload) : payload;
  if (classOf(bytes) !== 'Uint8Array') throw mustBe('A ping or pong', 'a string or a Uint8Array', payload);
  if (bytes.length <= MAX_CONTROL_BYTES) return bytes;
  throw invalidArgument(`A ping or pong takes at most ${MAX_CONTROL_BYTES} bytes, not ${bytes.length}.`);
}

/** Throws unless a close frame with this code and reason can be sent. */
export function checkCloseFrame(code: number, reason: string): void {
  const isBetween = (low: number, high: number): boolean =>
    Number.isInteger(code) && code >= low && code <= high;
  const isUniversal = code === 1000 || isBetween(3000, 4999);
  if (!isUniversal && !isBetween(1001, 1003) && !isBetween(1007, 1014)) {
    throw invalidArgument('A close code must be 1000 to 1003, 1007 to 1014, or 3000 to 4999.');
  }
  if (!isUniversal && !platform.rawSockets) {
    throw new BlazeauthError(
      'unsupported',
      "This platform's WebSocket closes only with 1000, or 3000 to 4999.",
    );
  }
  if (typeof reason !== 'string' || new TextEncoder().encode(reason).length > MAX_CONTROL_BYTES - 2) {
    throw invalidArgument(`A close reason must be text of at most ${MAX_CONTROL_BYTES - 2} bytes.`);
  }
}
