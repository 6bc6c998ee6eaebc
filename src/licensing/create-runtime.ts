import { BlazeauthError } from '../base/blazeauth-error.js';
import { createTime, type Clock } from '../calls/clock.js';
import { once } from './once.js';
import type { LicensingSettings } from './options.js';
import { platform } from './platform.js';
import type { LicensingActor, LicensingRuntime } from './runtime.js';

function storeError(cause: unknown): BlazeauthError {
  if (cause instanceof BlazeauthError) return cause;
  // A store's own message may quote the text that it was given.
  const { code, name } = Object(cause) as NodeJS.ErrnoException;
  const message = `The license store failed (${typeof code === 'string' ? code : name}). Check its permissions and free space.`;
  return new BlazeauthError('invalid_state', message);
}

export function createRuntime(actor: LicensingActor, settings: LicensingSettings): LicensingRuntime {
  const { appName, apiKey, clientId, session } = settings;
  const problems = new Set<string>();

  function complain(cause: unknown): undefined {
    const error = storeError(cause);
    if (problems.has(error.message) || actor.getSnapshot().status !== 'active') return;
    problems.add(error.message);
    actor.send({ type: 'fault', error });
  }

  const runtime: LicensingRuntime = {
    ...settings,
    actor,
    platform,
    complain,
    // A few round trips on a poor link.
    patience: 2_000,
    time: createTime(session.clock ?? (actor as { clock?: Clock }).clock),
    identity: once(async () => ({
      apiKey,
      clientId: clientId ?? (await platform.loadClientId(appName, complain)),
    })),
    sync: () =>
      new Promise((resolve) => {
        const cancelTimer = runtime.time.after(settings.timeout, () =>
          resolve(complain({ code: 'no answer' })),
        );
        void Promise.resolve(runtime.keeper?.sync()).then(cancelTimer).then(resolve);
      }),
    dialer: once(async () => {
      const { SessionDialer } = await import('./engine/session-dialer.js').catch((cause: unknown) => {
        const message = 'The session engine could not be loaded. Check the network.';
        throw new BlazeauthError('connection_lost', message, { retryable: true, cause });
      });
      return new SessionDialer(runtime);
    }),
  };
  return runtime;
}
