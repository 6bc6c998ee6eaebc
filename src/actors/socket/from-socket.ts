import { fromCallback, type CallbackActorLogic } from 'xstate';
import { shutdownFault } from '../../../machines/fault.js';
import { Sealed } from '../../../machines/sealed.js';
import type { SocketInput } from '../../../machines/session/base.js';
import type { ServerNode } from '../../../machines/session/context.js';
import { selectIsRecovering } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Dial, RawSocket } from '../../transport/contract.js';
import { awaitTurn, dialTimeout, heedRateLimit } from '../dialing.js';
import { reportOf } from './ending-report.js';
import { FrameReader } from './frame-reader.js';
import type { Link } from '../../calls/link.js';
import type { Slot } from '../../calls/rate-limiter.js';
import { runtimeOf } from '../../calls/runtime.js';

const NORMAL_CLOSURE = 1000;

/**
 * The session's `socket` actor, on any WebSocket implementation.
 *
 * ```ts
 * createSessionMachine(options).provide({ actors: { socket: fromSocket(dial) } });
 * ```
 */
export function fromSocket(dial: Dial): CallbackActorLogic<{ type: 'close' }, SocketInput> {
  return fromCallback(({ input, receive }) => {
    const runtime = runtimeOf(input);
    const { session, settings, time, dispatcher, secrets } = runtime;
    const { endpoint, resumeId } = input.node as ServerNode;
    const reader = new FrameReader(runtime);
    let socket: RawSocket | undefined;
    let link: Link | undefined;
    let slot: Slot | undefined;
    let cancelTimer = (): void => {};
    // A dial that was given to us may go on talking after terminate().
    let isDisposed = false;

    /** Notes a sign of life, and says whether the session still listens to this socket. */
    function hear(): boolean {
      if (link) link.heardAt = time.elapsed();
      return link !== undefined && link === dispatcher.link;
    }

    function open(headers: Readonly<Record<string, string>>): void {
      if (isDisposed || link) return;
      cancelTimer();
      link = { socket: socket as RawSocket, heardAt: time.elapsed(), slot };
      dispatcher.attach(link);
      const offered = settings.dialect === 'flat' ? headers['resume-id'] : undefined;
      if (!resumeId) secrets.forgetTokens();
      secrets.addToken(offered);
      // One that came from a ticket was never offered to this process.
      secrets.addToken(resumeId?.reveal());
      session.send({ type: 'socket.opened', resumeId: offered ? new Sealed(offered) : null });
    }

    function start(reserved: Slot | undefined): void {
      slot = reserved;
      const timeout = dialTimeout(runtime, input);
      cancelTimer = time.after(timeout, () => {
        const message = `The server did not accept the connection within ${timeout} ms. Check the network and try again.`;
        session.send({
          type: 'link.lost',
          error: new BlazeauthError('timed_out', message, { retryable: true }),
        });
      });
      const headers = resumeId ? { 'Resume-Id': resumeId.reveal() } : undefined;
      socket = dial(
        endpoint,
        { ...settings.network, headers, maxMessageBytes: settings.limits.maxMessageBytes },
        {
          open,
          text: (data) => hear() && reader.text(data),
          binary: (data) => hear() && reader.binary(data),
          pong: (payload) => hear() && dispatcher.receivePong(payload),
          ping: hear,
          end(ending) {
            if (isDisposed) return;
            const report = reportOf(ending, link !== undefined, runtime);
            heedRateLimit(runtime, report.error);
            session.send(report);
          },
        },
      );
    }

    receive(() => {
      if (link) link.socket.close(NORMAL_CLOSURE, '');
      else session.send({ type: 'socket.closed', error: shutdownFault });
    });

    let leaveLine = (): void => {};
    if (session.getSnapshot().hasTag('dialing')) leaveLine = awaitTurn(runtime, start);
    else {
      // React restarts a stopped actor in the state that it had, but the socket of that state is gone.
      const message = 'The session actor was stopped, which closed its socket. Connect again.';
      session.send({
        type: 'socket.closed',
        error: new BlazeauthError('connection_lost', message, { retryable: true }),
      });
    }

    return () => {
      isDisposed = true;
      leaveLine();
      cancelTimer();
      reader.dispose();
      // A close frame ends the server's session, so none is sent while we may yet resume it.
      const snapshot = session.getSnapshot();
      if (!selectIsRecovering(snapshot)) link?.socket.close(NORMAL_CLOSURE, '');
      socket?.terminate();
      if (link) dispatcher.detach(link);
      slot?.release();
    };
  });
}
