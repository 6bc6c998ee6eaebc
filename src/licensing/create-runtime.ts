import { BlazeauthError } from '../base/blazeauth-error.js';
import { createTime, type Clock } from '../calls/clock.js';
import { once } from './once.js';
import type { LicensingSettings } from './options.js';
import { platform } from './platform.js';
import { storeError } from './record/keeper.js';
import type { LicensingActor, LicensingRuntime } from './runtime.js';

export function createRuntime(actor: LicensingActor, settings: LicensingSettings): LicensingRuntime {
  const { appName, apiKey, clientId, session } = settings;
  function report(cause: unknown): void {
    if (actor.getSnapshot().status === 'active') actor.send({ type: 'fault', error: storeError(cause) });
  }

  const runtime: LicensingRuntime = {
    ...settings,
    actor,
    time: createTime(session.clock ?? (actor as { clock?: Clock }).clock),
    identity: once(async () => ({
      apiKey,
      clientId: clientId ?? (await platform.loadClientId(appName, report)),
    })),
    sync: () =>
      new Promise((resolve) => {
        const cancelTimer = runtime.time.after(settings.timeout, () =>
          resolve(report({ code: 'no answer' })),
        );
        void Promise.resolve(runtime.keeper?.sync()).then(cancelTimer).then(resolve);
      }),
    dialer: once(async () => {
      const { SessionDialer } = await import('./engine/session-dialer.js').catch((cause: unknown) => {
        const message = 'The code that reaches the license server could not be loaded. Check the network.';
        throw new BlazeauthError('connection_lost', message, { retryable: true, cause });
      });
      return new SessionDialer(runtime);
    }),
  };
  return runtime;
}
