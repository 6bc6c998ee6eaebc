import { InvalidArgumentError, Option } from 'commander';
import { invalidArgument } from '../base/invalid-argument.js';
import type { Dialect } from '../protocol/dialect.js';

/** The flags that several commands share, each from the command line or from its variable. */
export interface Flags {
  readonly apiKey?: string;
  readonly clientId?: string;
  readonly license?: string;
  readonly licenseFile?: string;
  readonly login?: string;
  readonly email?: string;
  readonly balancerUrl?: string;
  readonly endpoint?: string;
  readonly dialect?: Dialect;
  readonly proxy?: string;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly json?: boolean;
  readonly inspect?: boolean;
  readonly inspectPort?: number;
}

export type FlagName = keyof Flags;

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a port from 0 to 65535.');
}

function parseSeconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Math.ceil(Number(text) * 1000);
  throw new InvalidArgumentError('Give a number of seconds, such as 30.');
}

function parseSwitch(text: string): boolean {
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  if (/^(0|false|no|off)$/i.test(text)) return false;
  throw new InvalidArgumentError('Give 1 or 0.');
}

export const OPTIONS: Readonly<Record<FlagName, Option>> = {
  apiKey: new Option('--api-key <key>', "the application's WebSocket API key"),
  clientId: new Option('--client-id <id>', 'names this device (default: an id kept in your config folder)'),
  license: new Option('--license <key>', 'a license key; its first use binds it to the client id'),
  licenseFile: new Option('--license-file <path>', 'a file that holds the key, or - for standard input'),
  login: new Option('--login <name>', 'an account, by its login'),
  email: new Option('--email <address>', 'an account, by its email address'),
  balancerUrl: new Option('--balancer-url <url>', "the whole lookup URL (default: the vendor's)"),
  endpoint: new Option('--endpoint <url>', 'a WebSocket URL to dial without a lookup'),
  dialect: new Option('--dialect <name>', 'the wire format, flat unless given').choices(['flat', 'envelope']),
  proxy: new Option('--proxy <url>', 'an HTTP(S) proxy, or env to follow HTTPS_PROXY'),
  timeout: new Option('--timeout <seconds>', 'for each step (default: 15)').argParser(parseSeconds),
  json: new Option('--json', 'print results as JSON, one object to a line'),
  inspect: new Option('--inspect', 'show the statecharts live in a browser'),
  inspectPort: new Option('--inspect-port <port>', 'the same, on this port').argParser(parsePort),
};

/** Flags that answer the same question. One on the command line silences the variables of all. */
const RIVALS: readonly (readonly FlagName[])[] = [
  ['license', 'licenseFile', 'login', 'email'],
  ['balancerUrl', 'endpoint'],
];

export function variableOf(name: FlagName): string {
  return `BLAZEAUTH_${OPTIONS[name].name().toUpperCase().replaceAll('-', '_')}`;
}

/** Commander's own reading would take an empty variable for a value, and `BLAZEAUTH_JSON=0` for a yes. */
function fromEnvironment(name: FlagName): unknown {
  const text = process.env[variableOf(name)];
  if (!text) return undefined;
  const option = OPTIONS[name];
  try {
    return option.isBoolean() ? parseSwitch(text) : (option.parseArg?.(text, undefined) ?? text);
  } catch (error) {
    throw invalidArgument(`${variableOf(name)} is invalid. ${(error as Error).message}`);
  }
}

/** Fills in from the environment what the command line left out, for the flags that a command takes. */
export function resolveFlags(given: Flags, taken: readonly FlagName[]): Flags {
  const isGiven = (name: FlagName): boolean => given[name] !== undefined;
  const flags: Flags = Object.fromEntries(
    taken.map((name) => {
      const group = RIVALS.find((rivals) => rivals.includes(name)) ?? [name];
      return [name, group.some(isGiven) ? given[name] : fromEnvironment(name)];
    }),
  );
  for (const rivals of RIVALS) {
    const sources = rivals
      .filter((name) => flags[name] !== undefined)
      .map((name) => (isGiven(name) ? OPTIONS[name].long : variableOf(name)));
    if (sources.length > 1) throw invalidArgument(`Give only one of ${sources.join(' and ')}.`);
  }
  // The variable may be set for good, but a port on the command line is meant for this run.
  return isGiven('inspectPort') ? { ...flags, inspect: true } : flags;
}
