import { BlazeauthError } from '../base/blazeauth-error.js';
import { cappedWait } from '../base/retry-after.js';
import { rateLimitError } from './rate-limit.js';
import { quote } from './server-text.js';

const DISCONNECTED_BY_PANEL = 4100;
const RATE_LIMITED = 4201;
export const INIT_DEADLINE_MISSED = 4202;

const CAUSES: Readonly<Record<number, string>> = {
  4000: 'it had a fault of its own',
  4100: 'the vendor disconnected it from the panel',
  4101: 'the application is paused',
  4102: 'the application was deleted',
  4200: 'a request came before initialize',
  4202: 'it was not initialized within 15 s',
  4203: 'it blacklisted itself',
  4204: 'this client id is blacklisted',
  4205: 'the API key was wrong too many times',
  4300: 'it could not read a packet; check the dialect option',
  4301: 'it does not know a packet type; check the dialect and packetTypes options',
  4302: "a packet's fields were wrong; check the dialect and packetTypes options",
  4304: 'a frame was not text',
  4400: 'it could not be resumed',
  4401: 'its Resume-Id is unknown or has expired',
};

/** The error for a close frame from the server. */
export function closeError(closeCode: number, closeReason: string, retryable: boolean): BlazeauthError {
  const details = { closeCode, closeReason, retryable };
  if (closeCode === RATE_LIMITED) {
    const seconds = /(\d+) seconds? left/.exec(closeReason)?.[1];
    return rateLimitError(cappedWait(Number(seconds) * 1000), details);
  }
  const said = `code ${closeCode}${closeReason && `, ${quote(closeReason)}`}`;
  // A disconnect ends one session and bars no other. It is only that the client must not undo it by itself.
  const canConnect = retryable || closeCode === DISCONNECTED_BY_PANEL;
  const remedy = canConnect ? 'Connect again.' : 'Connecting again will not help until that changes.';
  const message = `The server closed the session (${said})${CAUSES[closeCode] ? `: ${CAUSES[closeCode]}` : ''}. ${remedy}`;
  return new BlazeauthError('closed', message, details);
}
