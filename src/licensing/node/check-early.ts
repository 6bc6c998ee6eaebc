// The session's own checks load only with the engine, and a page waits for them. In Node, where size matters little,
// these refuse a bad option at once.
import { invalidArgument } from '../../base/invalid-argument.js';
import { isPlainFolderName } from '../../node/config-folder.js';
import { isHttpUrl, isSocketUrl } from '../../protocol/urls.js';
import { delay, duration, later, rule, shape, type Rule, type Rules } from '../option-rules.js';
import type { EarlyOptions } from '../platform-contract.js';

/** On with `true`, off with `false`, and tuned with an object. An instance, such as a shared limiter, passes. */
const feature =
  (rules: Rules): Rule =>
  (value: { trySpend?: unknown }, label) =>
    typeof value === 'boolean' || value?.trySpend || shape(rules)(value as never, label);

/** Whether the server counts characters or bytes is unknown, so only what fails either way is refused. */
const length =
  (min: number, max: number): Rule =>
  (value: string, label) => {
    if (new TextEncoder().encode(value).length >= min && [...value].length <= max) return;
    const range = min === max ? min : `${min} to ${max}`;
    const hint = /[\p{Pi}\p{Pf}]/u.test(value) ? ' It holds smart quotes.' : '';
    throw invalidArgument(`${label} must be ${range} characters long, not ${value.length}.${hint}`);
  };

export function checkEarly(options: EarlyOptions): void {
  const period = rule('a finite number above 0', (value) => Number.isFinite(value) && value > 0);
  const rules: Rules = {
    appName: rule("a plain name, such as 'my-app'", isPlainFolderName),
    // The envelope's bounds are unknown, and left to the server.
    ...(options.dialect !== 'envelope' && { apiKey: length(21, 21), clientId: length(4, 64) }),
    retry: rule(
      'an object whose minDelay is not above its maxDelay',
      ({ minDelay, maxDelay }) => !(minDelay > maxDelay),
    ),
    dialect: rule("'flat' or 'envelope'", (value) => value === 'flat' || value === 'envelope'),
    balancerUrl: rule('an http:// or https:// URL', isHttpUrl),
    endpoint: rule('a ws:// or wss:// URL', isSocketUrl),
    reconnect: feature({ attempts: duration, minDelay: delay, maxDelay: delay }),
    resume: rule('true or false', (value) => typeof value === 'boolean'),
    heartbeat: feature({ interval: period, timeout: period }),
    rateLimit: feature({ actions: duration, window: period }),
    limits: shape({ maxMessageBytes: duration, maxQueuedRequests: duration, maxDownloadBytes: duration }),
    tls: shape({ ca: later, extraCa: later, pins: later, minVersion: later }),
    proxy: rule("a URL, 'env' or false", (value) => value === false || value === 'env' || isHttpUrl(value)),
    inspect: rule('a function or an observer', (value) => typeof (value?.['next'] ?? value) === 'function'),
  };
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) rules[name]?.(value as never, `options.${name}`);
  }
}
