import * as v from 'valibot';
import { defaultPolicy } from '../../machines/session/context.js';
import { isRateLimiter } from '../calls/rate-limiter.js';
import { DEFAULT_HEARTBEAT_TIMEOUT, DEFAULT_TIMEOUT, type Settings } from '../calls/settings.js';
import { checked } from '../base/checked.js';
import { harmless } from '../base/harmless.js';
import { sessionEntries } from './option-schemas.js';
import type { SessionOptions } from './options.js';
import { VENDOR } from '../protocol/dialect.js';
import { platform } from '../transport/platform.js';

/** What a feature was tuned with, or false if it is off. */
function tuningOf<Shape>(feature: Shape | boolean = true): Partial<Shape> | false {
  return feature === true ? {} : feature;
}

/** Throws `invalid_argument` or `unsupported`, naming the option. */
export function settingsOf(options: SessionOptions = {}): Settings {
  const {
    dialect = 'flat',
    balancerUrl,
    endpoint,
    limits,
    ...rest
  } = checked(v.object(sessionEntries), options, 'options');
  const network = { tls: options.tls, proxy: options.proxy, hold: options.hold };
  platform.checkNetworkOptions(network);

  const timeout = (rest.timeout ?? DEFAULT_TIMEOUT) || Infinity;
  const heartbeat = tuningOf(rest.heartbeat);
  const reconnect = tuningOf(rest.reconnect) || { attempts: 0 };
  const { attempts = Infinity, minDelay = defaultPolicy.minDelay } = reconnect;
  const shared = isRateLimiter(rest.rateLimit) ? rest.rateLimit : undefined;
  const rateLimit = !isRateLimiter(rest.rateLimit) && tuningOf(rest.rateLimit);

  return {
    dialect,
    packetTypes: { ...rest.packetTypes },
    hasPingFrames: platform.rawSockets,
    balancerUrl: String(balancerUrl ?? VENDOR.balancerUrl),
    policy: {
      endpoint: endpoint
        ? String(endpoint)
        : dialect === 'envelope' && !balancerUrl
          ? VENDOR.envelopeEndpoint
          : null,
      attempts: attempts === Infinity ? null : attempts,
      minDelay,
      maxDelay: reconnect.maxDelay ?? Math.max(minDelay, defaultPolicy.maxDelay),
      // A snapshot is JSON, which has no Infinity.
      grace: Math.min(rest.grace ?? defaultPolicy.grace, Number.MAX_SAFE_INTEGER),
      resume: rest.resume ?? true,
      rateWindow: (rateLimit && rateLimit.window) || defaultPolicy.rateWindow,
      closeTimeout: Math.min(timeout, defaultPolicy.closeTimeout),
    },
    timeout,
    // Twenty seconds is within the idle limit of common NATs and load balancers.
    heartbeat: heartbeat && {
      interval: heartbeat.interval ?? 20_000,
      timeout: heartbeat.timeout ?? DEFAULT_HEARTBEAT_TIMEOUT,
    },
    rateLimit: shared ?? rateLimit,
    limits: {
      maxMessageBytes: limits?.maxMessageBytes ?? 16 * 2 ** 20,
      maxQueuedRequests: limits?.maxQueuedRequests ?? 10_000,
      maxDownloadBytes: limits?.maxDownloadBytes ?? 2 ** 30,
    },
    network,
    inspect: rest.inspect && harmless(rest.inspect),
    clock: rest.clock,
  };
}
