import type { BlazeauthError } from '../base/blazeauth-error.js';
import type { Request } from '../protocol/request.js';
import type { Runtime } from '../calls/runtime.js';
import { ownTimeout } from '../calls/settings.js';

export interface OwnCalls {
  /** `done` gets the error, or nothing on success. It never runs after `dispose`. */
  send(request: Request, done: (error?: BlazeauthError) => void, timeout?: number): void;
  dispose(): void;
}

/** Calls that an actor makes for the engine itself, and that end when the actor does. */
export function createOwnCalls({ dispatcher, settings }: Runtime): OwnCalls {
  const controller = new AbortController();
  const { signal } = controller;
  return {
    send(request, done, timeout = ownTimeout(settings)) {
      const settle = (error?: unknown): void => {
        if (!signal.aborted) done(error as BlazeauthError | undefined);
      };
      dispatcher.submit({ request, timeout, signal, isOwn: true, resolve: () => settle(), reject: settle });
    },
    // Without a reason of its own, an abort builds a DOMException and its stack.
    dispose: () => controller.abort(null),
  };
}
