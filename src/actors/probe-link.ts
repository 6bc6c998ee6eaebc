import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Runtime } from '../calls/runtime.js';
import type { Request } from '../protocol/request.js';
import type { OwnCalls } from './own-call.js';

/** Sends a heartbeat. If nothing at all arrives within `timeout`, the link is lost, and `done` is not called. */
export function probeLink(
  { dispatcher: { link }, session, time }: Runtime,
  calls: OwnCalls,
  request: Request,
  timeout: number,
  done: (error?: BlazeauthError) => void,
): void {
  if (!link) return;
  const { heardAt } = link;
  const { bytesRead } = link.socket;
  const judge = (error?: BlazeauthError): void => {
    // The answer may be stuck behind a large message that is still arriving.
    if (link.heardAt === heardAt && link.socket.bytesRead !== bytesRead) link.heardAt = time.elapsed();
    if (error?.code !== 'timed_out' || link.heardAt !== heardAt) return done(error);
    const message = `The server did not answer a heartbeat within ${timeout} ms. Check the network and connect again.`;
    session.send({
      type: 'link.lost',
      error: new BlazeauthError('connection_lost', message, { retryable: true }),
    });
  };
  calls.send(request, judge, timeout);
}
