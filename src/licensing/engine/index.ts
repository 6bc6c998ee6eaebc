// The part of licensing that connects. It loads when there is first something to dial.
import { LONGEST_DELAY } from '../../../machines/backoff.js';
import { leaseMachine } from '../../../machines/lease/chart.js';
import type { Engine } from '../../../machines/licensing/context.js';
import { linkMachine } from '../../../machines/link/chart.js';
import { defaultLinkPolicy, type LinkPolicy } from '../../../machines/link/context.js';
import { linkDelays } from '../../../machines/link/delays.js';
import { Sealed } from '../../../machines/sealed.js';
import { unprovided } from '../../../machines/unprovided.js';
import { randomId } from '../../base/random-id.js';
import { isRateLimiter, limiterFor } from '../../calls/rate-limiter.js';
import type { SessionActor } from '../../calls/session-services.js';
import { createSessionMachine } from '../../session/create-session-machine.js';
import { sessionOf } from '../../session/create-session.js';
import { settingsOf } from '../../session/settings-of.js';
import type { LicensingRuntime } from '../runtime.js';
import { authorize, connect, createAccount } from './attempt.js';
import { demand } from './demand.js';
import { leaseChannel } from './lease-channel.js';
import { limit } from './limit.js';
import { watch } from './watch.js';
import { close, question, usage } from './while-open.js';

export function createEngine(licensing: LicensingRuntime): Engine {
  const { session: given, clock, platform, policy } = licensing;
  const options = {
    ...given,
    proxy: given.proxy ?? 'env',
    // A resumed session has to be authorized again all the same, or it would hide a pause.
    resume: given.resume ?? false,
    // The link's question takes the place of the ping.
    heartbeat: false,
    clock,
    hold: () => platform.hold(),
  };
  const settings = settingsOf(options);
  // The server counts the sessions of one device together.
  const rateLimit = isRateLimiter(settings.rateLimit)
    ? settings.rateLimit
    : settings.rateLimit && limiterFor(settings.rateLimit, clock);
  // A broken session holds the application's calls as usual, but redials only when its link says so.
  const session = createSessionMachine({ ...options, rateLimit }).provide({
    actors: { network: unprovided() },
    delays: { backoff: LONGEST_DELAY },
  });

  const interval = typeof given.heartbeat === 'object' ? given.heartbeat.interval : undefined;
  const linkPolicy: LinkPolicy = {
    retry: policy,
    reconnect: settings.policy,
    heartbeat: given.heartbeat === false ? null : (interval ?? defaultLinkPolicy.heartbeat),
  };
  const runtime = new Sealed(licensing);
  const link = linkMachine.provide({
    actors: { session, watch, limit, connect, createAccount, authorize, question, usage, demand, close },
    delays: linkDelays(() => Math.random()),
  });
  const lease = policy.sharesConnection && leaseMachine.provide({ actors: { channel: leaseChannel } });
  return {
    link: { logic: link, input: { runtime, policy: linkPolicy } },
    lease: lease ? { logic: lease, input: { runtime, holder: randomId() } } : null,
    sessionOf: (actor) => sessionOf(actor.getSnapshot().children.session as SessionActor),
  };
}
