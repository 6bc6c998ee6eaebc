// The session's own schemas load only with the engine. These few rules refuse a bad option at once all the same.
import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import type { Identity } from '../protocol/arguments.js';
import { isHttpUrl, isSocketUrl } from '../protocol/urls.js';

type Rule = (value: never, label: string) => void;

function rule(expected: string, test: (value: never) => unknown): Rule {
  return (value, label) => {
    if (!test(value)) throw mustBe(label, expected, value);
  };
}

/** The number of letters to add, drop or change. */
function distance(one: string, other: string): number {
  let row = Array.from({ length: other.length + 1 }, (_, index) => index);
  for (const letter of one.toLowerCase()) {
    let left = Infinity;
    row = row.map((above, index, before) => {
      const change = (before[index - 1] ?? Infinity) + Number(letter !== other[index - 1]?.toLowerCase());
      return (left = Math.min(above + 1, left + 1, change));
    });
  }
  return row[other.length] as number;
}

function shape(rules: Record<string, Rule>): Rule {
  return (value: object, label) => {
    rule('an object', () => value && typeof value === 'object')(value as never, label);
    for (const [name, field] of Object.entries(value)) {
      if (!Object.hasOwn(rules, name)) {
        const cost = (known: string): number => distance(name, known) / Math.max(name.length, known.length);
        const [nearest] = Object.keys(rules).sort((one, other) => cost(one) - cost(other));
        throw invalidArgument(`${label}.${name} is unknown. Did you mean ${nearest}?`);
      }
      if (field !== undefined) rules[name]?.(field as never, `${label}.${name}`);
    }
  };
}

const methods = (...names: string[]): Rule =>
  rule(`an object with ${names.join(' and ')}`, (value) =>
    names.every((name) => typeof value?.[name] === 'function'),
  );

/** On with `true`, off with `false`, and tuned with an object. An instance, such as a shared limiter, passes. */
const feature =
  (rules: Record<string, Rule>): Rule =>
  (value: { trySpend?: unknown }, label) =>
    typeof value === 'boolean' || value?.trySpend || shape(rules)(value as never, label);

/** The envelope's bounds are unknown, and left to the server. */
function checkLength(value: unknown, label: string, isFlat: boolean, min: number, max: number): void {
  if (typeof value !== 'string') throw mustBe(label, 'a string', value);
  if (isFlat ? new TextEncoder().encode(value).length >= min && [...value].length <= max : value) return;
  const range = isFlat ? (min === max ? min : `${min} to ${max}`) : 'at least 1';
  throw invalidArgument(`${label} must be ${range} characters long, not ${value.length}.`);
}

/** Without the space and the invisible marks that pasting leaves. */
export function tidy(apiKey: string): string {
  return apiKey.replace(/\p{Cf}/gu, '').trim();
}

// A name that Windows, macOS and Linux all take for a folder.
const UNSAFE_NAME = /[\p{Cc}/\\:*?"<>|]|^\s|[\s.]$|^$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/iu;

export function checkOptions(
  options: Partial<Record<keyof Identity | 'appName' | 'dialect', string | undefined>>,
): void {
  const duration = rule('a number, 0 or more', (value) => typeof value === 'number' && value >= 0);
  const delay = rule('a finite number, 0 or more', (value) => Number.isFinite(value) && value >= 0);
  const period = rule('a finite number above 0', (value) => Number.isFinite(value) && value > 0);
  const name = rule(
    "a plain name, such as 'my-app'",
    (value) => typeof value === 'string' && !UNSAFE_NAME.test(value),
  );
  const later: Rule = () => {};
  shape({
    appName: later,
    apiKey: later,
    clientId: later,
    store: methods('load', 'save'),
    cipher: methods('encrypt', 'decrypt'),
    offlineFor: duration,
    recheckAfter: duration,
    retry: shape({ minDelay: delay, maxDelay: delay }),
    dialect: rule("'flat' or 'envelope'", (value) => value === 'flat' || value === 'envelope'),
    balancerUrl: rule('an http:// or https:// URL', isHttpUrl),
    endpoint: rule('a ws:// or wss:// URL', isSocketUrl),
    timeout: duration,
    reconnect: feature({ attempts: duration, minDelay: delay, maxDelay: delay }),
    resume: rule('true or false', (value) => typeof value === 'boolean'),
    grace: duration,
    heartbeat: feature({ interval: period, timeout: period }),
    rateLimit: feature({ actions: duration, window: period }),
    limits: shape({ maxMessageBytes: duration, maxQueuedRequests: duration, maxDownloadBytes: duration }),
    tls: shape({ ca: later, extraCa: later, pins: later, minVersion: later }),
    proxy: rule("a URL, 'env' or false", (value) => value === false || value === 'env' || isHttpUrl(value)),
    packetTypes: later,
    inspect: rule('a function or an observer', (value) => typeof (value?.['next'] ?? value) === 'function'),
    clock: methods('setTimeout', 'clearTimeout'),
  })(options as never, 'options');

  const { appName, apiKey, clientId, dialect } = options;
  const isFlat = dialect !== 'envelope';
  name(appName as never, 'options.appName');
  checkLength(typeof apiKey === 'string' ? tidy(apiKey) : apiKey, 'options.apiKey', isFlat, 21, 21);
  if (clientId !== undefined) checkLength(clientId, 'options.clientId', isFlat, 4, 64);
}
