import { invalidArgument, mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';

/** Throws `invalid_argument` for a bad value. */
export type Rule = (value: never, label: string) => void;
export type Rules = Readonly<Record<string, Rule>>;

export function rule(expected: string, test: (value: never) => unknown): Rule {
  return (value, label) => {
    if (!test(value)) throw mustBe(label, expected, value);
  };
}

export const duration = rule('a number, 0 or more', (value) => typeof value === 'number' && value >= 0);
export const delay = rule('a finite number, 0 or more', (value) => Number.isFinite(value) && value >= 0);
/** For a value that is judged elsewhere. */
export const later: Rule = () => {};

/** The share of letter pairs that two names have in common. */
function likeness(one: string, other: string): number {
  const isShared = (_: string, at: number): boolean =>
    other.toLowerCase().includes(one.toLowerCase().slice(at, at + 2));
  return [...one].filter(isShared).length / (one + other).length;
}

export function shape(rules: Rules): Rule {
  return (value: object, label) => {
    if (!/^(Object|Module)$/.test(classOf(value))) throw mustBe(label, 'an object', value);
    for (const [name, field] of Object.entries(value)) {
      if (!Object.hasOwn(rules, name)) {
        const [nearest] = Object.keys(rules).sort(
          (one, other) => likeness(name, other) - likeness(name, one),
        );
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

const text: Rule = (value, label) => {
  if (typeof value !== 'string') throw mustBe(label, 'a string', value);
  if (!value) throw invalidArgument(`${label} is empty.`);
};

/** Checks every name, and the values that licensing itself uses. */
export function checkOptions(options: { readonly appName: unknown; readonly apiKey: unknown }): void {
  shape({
    appName: text,
    apiKey: text,
    clientId: text,
    store: methods('load', 'save'),
    cipher: methods('encrypt', 'decrypt'),
    offlineFor: duration,
    recheckAfter: duration,
    retry: shape({ minDelay: delay, maxDelay: delay }),
    timeout: duration,
    grace: duration,
    clock: methods('setTimeout', 'clearTimeout'),
    dialect: later,
    balancerUrl: later,
    endpoint: later,
    reconnect: later,
    resume: later,
    heartbeat: later,
    rateLimit: later,
    limits: later,
    tls: later,
    proxy: later,
    packetTypes: later,
    inspect: later,
  })(options as never, 'options');
  text(options.appName as never, 'options.appName');
  text(options.apiKey as never, 'options.apiKey');
}
