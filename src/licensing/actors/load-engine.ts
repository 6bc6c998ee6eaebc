import { fromPromise } from 'xstate';
import type { LicensingActorInput } from '../../../machines/licensing/base.js';
import type { Engine } from '../../../machines/licensing/context.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { runtimeOf } from '../runtime.js';

// For a download of about 40 kB on a poor connection. The `timeout` option is about the server, and may be far shorter.
const IMPORT_TIMEOUT = 15_000;

export function importError(cause: unknown, job = 'connects to the license server'): BlazeauthError {
  if (cause instanceof BlazeauthError) return cause;
  const isOffline = cause === undefined || globalThis.navigator?.onLine === false;
  const remedy = isOffline
    ? 'Check the network.'
    : 'A new version may have replaced its files, so reload the application.';
  const message = `The code that ${job} could not be loaded. ${remedy}`;
  return new BlazeauthError('connection_lost', message, {
    retryable: isOffline,
    kind: isOffline ? 'network' : 'setup',
    cause,
  });
}

/** Imports the link and session charts, the first time that there is something to dial. */
export const loadEngine = fromPromise<Sealed<Engine>, LicensingActorInput>(
  ({ input, signal }) =>
    new Promise((resolve, reject) => {
      const runtime = runtimeOf(input);
      const fail = (cause?: unknown): void => reject(importError(cause));
      const cancelTimer = runtime.time.after(IMPORT_TIMEOUT, fail);
      signal.addEventListener('abort', cancelTimer);
      import('../engine/index.js')
        .then(({ createEngine }) => resolve(new Sealed(createEngine(runtime))))
        .catch(fail)
        .finally(cancelTimer);
    }),
);
