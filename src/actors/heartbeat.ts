import { fromCallback, type EventObject } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { createRequest } from '../protocol/request.js';
import { createOwnCalls } from './own-call.js';
import { runtimeOf } from '../calls/runtime.js';

/** Finds half-open links. Any incoming frame shows life, so it pings only a link that has fallen silent. */
export const heartbeat = fromCallback<EventObject, ActorInput>(({ input }) => {
  const runtime = runtimeOf(input);
  const { dispatcher, session, settings, time } = runtime;
  const { link } = dispatcher;
  if (!settings.heartbeat || !link) return undefined;
  const { interval, timeout } = settings.heartbeat;
  const calls = createOwnCalls(runtime);

  const check = (): void => {
    const silence = dispatcher.backpressure.isPaused ? 0 : time.elapsed() - link.heardAt;
    if (silence < interval) cancelTimer = time.after(interval - silence, check);
    else probe();
  };

  const probe = (): void => {
    const { heardAt } = link;
    const { bytesRead } = link.socket;
    const done = (error?: BlazeauthError): void => {
      // The answer may be stuck behind a large message that is still arriving.
      if (link.heardAt === heardAt && link.socket.bytesRead !== bytesRead) link.heardAt = time.elapsed();
      if (error?.code !== 'timed_out') cancelTimer = time.after(interval, check);
      else if (link.heardAt !== heardAt) check();
      else {
        const message = `The server did not answer a heartbeat within ${timeout} ms. Check the network and connect again.`;
        session.send({
          type: 'link.lost',
          error: new BlazeauthError('connection_lost', message, { retryable: true }),
        });
      }
    };
    calls.send(createRequest(settings, 'ping', []), done, timeout);
  };

  let cancelTimer = time.after(interval, check);
  return () => {
    cancelTimer();
    calls.dispose();
  };
});
