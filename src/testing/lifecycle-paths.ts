import { selectState, type SessionSnapshot } from '../../machines/session/selectors.js';
import type { EntitlementStatus } from '../../machines/entitlement/terms.js';
import { coveringPaths } from './covering-paths.js';
import { LifecycleCharts } from './lifecycle-charts.js';
import { lifecycleSteps, signIn, type LifecycleStep, type Situation } from './lifecycle-steps.js';
import { checkSteps } from './path-run.js';
import { shareWaits, type WaitsOf } from './patience.js';
import { runLifecycle, type AppUnderTest, type Expectation } from './run-lifecycle.js';

export interface LifecyclePath {
  /** Its steps as one line, to name a test with. */
  readonly name: string;
  readonly steps: readonly LifecycleStep[];
  /** Starts an emulator and the app, and checks the app at the start and after each step. */
  run<App>(app: AppUnderTest<App>): Promise<void>;
}

export interface LifecyclePathOptions {
  /** Steps that no path may take. */
  readonly without?: readonly LifecycleStep[] | undefined;
}

/**
 * Paths through the session and entitlement charts. Between them they take each step from each combination
 * of state and entitlement in which it can happen. The shortest come first.
 *
 * ```ts
 * for (const path of lifecyclePaths()) {
 *   test(path.name, () =>
 *     path.run({
 *       start: (options) => startApp(options),
 *       check: (app, { isEntitled }) => assert.equal(app.canExport, isEntitled),
 *     }),
 *   );
 * }
 * ```
 */
export function lifecyclePaths({ without = [] }: LifecyclePathOptions = {}): LifecyclePath[] {
  checkSteps(without, lifecycleSteps, 'without');
  const names = (Object.keys(lifecycleSteps) as LifecycleStep[]).filter((name) => !without.includes(name));
  const start = signedIn();
  const describe = (situation: Situation): string =>
    JSON.stringify(expectationOf(situation, 'the app starts'));
  const found = coveringPaths<Situation>({
    start,
    // The count of redials changes nothing that an app could see, and would never repeat.
    key: (now) => {
      const { resumable, principal, proof } = (now.charts.session.snapshot as SessionSnapshot).context;
      return JSON.stringify([describe(now), now.license, Boolean(resumable), principal, proof]);
    },
    moves: (now) => names.filter((name) => lifecycleSteps[name].when(now)),
    after: (now, name) => after(now, name as LifecycleStep),
    goals: (before, name, now) => [describe(before) + name + describe(now)],
  });
  const waitsOf = shareWaits();
  return (found.length > 0 ? found : [[]]).map((steps) => pathOf(steps as LifecycleStep[], start, waitsOf));
}

/** One path of your own choosing. It throws if a step cannot happen where it stands. */
export function lifecyclePath(steps: readonly LifecycleStep[]): LifecyclePath {
  checkSteps(steps, lifecycleSteps, 'steps');
  return pathOf([...steps], signedIn(), shareWaits());
}

function signedIn(): Situation {
  return { charts: LifecycleCharts.start().after(signIn), license: 'active' };
}

function after(now: Situation, name: LifecycleStep): Situation {
  const step = lifecycleSteps[name];
  return { charts: now.charts.after(step.events(now)), license: step.license ?? now.license };
}

function expectationOf({ charts }: Situation, step: Expectation['step']): Expectation {
  const session = charts.session.snapshot as SessionSnapshot;
  const entitlement = charts.entitlement.state.split('.')[0] as EntitlementStatus;
  return {
    step,
    state: selectState(session),
    isConnected: session.hasTag('connected'),
    entitlement,
    isEntitled: entitlement === 'valid',
  };
}

function pathOf(steps: readonly LifecycleStep[], start: Situation, waitsOf: WaitsOf): LifecyclePath {
  let now = start;
  const expectations = [expectationOf(now, 'the app starts')];
  for (const [index, step] of steps.entries()) {
    if (!lifecycleSteps[step].when(now)) {
      const { state, entitlement } = expectationOf(now, step);
      const where = `the session is ${state}, the entitlement ${entitlement} and the license ${now.license}`;
      throw new RangeError(`Step ${index + 1}, '${step}', cannot happen while ${where}.`);
    }
    now = after(now, step);
    expectations.push(expectationOf(now, step));
  }
  return {
    name: steps.join(', ') || 'the app starts',
    steps,
    run: (app) => runLifecycle(expectations, app, waitsOf(steps)),
  };
}
