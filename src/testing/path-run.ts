// What the lifecycle paths and the licensing paths have in common.
import type { AnyMachineSnapshot, InspectionEvent } from 'xstate';
import type { EmulatorSeed } from '../emulator/index.js';

export interface PathSettings {
  /** The license's levels. The default is `['pro']`. */
  readonly levels?: readonly string[] | undefined;
  /** The emulator's data, for an app that reads variables or files. */
  readonly seed?: Omit<EmulatorSeed, 'licenses' | 'accounts'> | undefined;
  /** How long each wait may take, in real milliseconds. The default is 3 s, and failures shorten later waits. */
  readonly timeout?: number | undefined;
}

export interface PathSubject<App, Expected> extends PathSettings {
  /** Throws unless the app is as it should be. It is tried until it passes, so the app may take its time. */
  check(app: App, expected: Expected): unknown;
  /** Ends what `start` began, also after a failure. The client is closed afterwards in any case. */
  stop?: ((app: App) => unknown) | undefined;
}

/** Refuses a malformed argument of `run`, and fills in its defaults. */
export function settingsOf(subject: PathSettings & { start: unknown; check: unknown }): {
  levels: readonly string[];
  seed: PathSettings['seed'];
  timeout: number;
} {
  if (typeof subject?.start !== 'function' || typeof subject.check !== 'function') {
    throw new TypeError('run() takes an object with the functions start and check.');
  }
  const { levels = ['pro'], seed, timeout = 3_000 } = subject;
  if (typeof timeout !== 'number' || !(timeout > 0))
    throw new TypeError('timeout must be milliseconds, above 0.');
  return { levels, seed, timeout };
}

export function checkSteps(steps: readonly string[], table: object, name: string): void {
  const known = Object.keys(table);
  if (Array.isArray(steps) && steps.every((step) => known.includes(step))) return;
  throw new TypeError(`${name} must be an array of these: ${known.map((step) => `'${step}'`).join(', ')}.`);
}

/** The actor of this chart that the event shows at work, if any. */
export function runningActor<Actor>(event: InspectionEvent, chart: string): Actor | undefined {
  if (event.type !== '@xstate.snapshot') return undefined;
  const { machine, status } = event.snapshot as Partial<AnyMachineSnapshot>;
  return machine?.id === chart && status === 'active' ? (event.actorRef as Actor) : undefined;
}

export function failure(story: readonly string[], cause: unknown): Error {
  const lines = story.map((line) => `  ${line}`);
  const detail = cause instanceof Error ? cause.message : String(cause);
  return new Error(['The path failed at the last of these steps:', ...lines, detail].join('\n'), { cause });
}
