import { pathsToGoals } from '../covering-paths.js';
import { checkSteps } from '../path-run.js';
import { shareWaits, type WaitsOf } from '../patience.js';
import { inWords, runLicensing, type LicensedAppUnderTest, type LicensingExpectation } from './run.js';
import {
  firstStart,
  outcomeOf,
  snapshotIn,
  waited,
  type LicensingVariant,
  type Situation,
} from './situation.js';
import { canHappen, isOptional, licensingSteps, type LicensingStep } from './steps.js';

export interface LicensingPath {
  /** Its steps as one line, to name a test with. */
  readonly name: string;
  readonly steps: readonly LicensingStep[];
  /** Starts an emulator and the app, and checks the app at the start and after each step. */
  run<App>(app: LicensedAppUnderTest<App>): Promise<void>;
}

export interface LicensingPathOptions extends LicensingVariant {
  /** Optional steps to take too, such as signing up, or `'all'` of them. */
  readonly with?: readonly LicensingStep[] | 'all' | undefined;
  /** Steps that no path may take. */
  readonly without?: readonly LicensingStep[] | undefined;
}

/**
 * Paths through the licensing chart, from a first start with nothing stored. There is a shortest one for each step
 * from each status and reason in which it can happen. They come shortest first, and so the first one to fail is the
 * shortest story that does.
 *
 * ```ts
 * for (const path of licensingPaths()) {
 *   test(path.name, () =>
 *     path.run({
 *       start: (options) => startApp(options),
 *       check: (app, { isEntitled }) => assert.equal(app.canExport, isEntitled),
 *     }),
 *   );
 * }
 * ```
 */
export function licensingPaths(options: LicensingPathOptions = {}): LicensingPath[] {
  const start = startOf(options, ['without', 'with']);
  const all = Object.keys(licensingSteps) as LicensingStep[];
  const { without = [], with: wanted = [] } = options;
  const added = wanted === 'all' ? all : wanted;
  checkSteps(without, licensingSteps, 'without');
  checkSteps(added, licensingSteps, 'with');
  const names = all.filter((name) => !without.includes(name) && (!isOptional(name) || added.includes(name)));
  const found = pathsToGoals<Situation>({
    start,
    // The times and the count of attempts change nothing that an app could see, and would never repeat.
    key: (now) =>
      [now.chart.state, shownIn(now), now.license, now.hasNetwork, now.isUpgraded, !!now.withheld].join(),
    moves: (now) => names.filter((name) => canHappen(name, now)),
    after: (now, name) => after(now, name as LicensingStep),
    goals: (before, name, now) => [[shownIn(before), name, shownIn(now)].join()],
  });
  const waitsOf = shareWaits();
  return [[], ...found.values()].map((steps) => pathOf(steps as LicensingStep[], start, waitsOf));
}

/** One path of your own choosing. It throws if a step cannot happen where it stands. */
export function licensingPath(
  steps: readonly LicensingStep[],
  variant: LicensingVariant = {},
): LicensingPath {
  checkSteps(steps, licensingSteps, 'steps');
  return pathOf([...steps], startOf(variant, []), shareWaits());
}

function startOf(options: LicensingVariant, otherNames: readonly string[]): Situation {
  const names = ['dialect', 'user', ...otherNames];
  if (typeof options !== 'object' || !options || Object.keys(options).some((name) => !names.includes(name))) {
    throw new TypeError(`The options must be an object with only these: ${names.join(', ')}.`);
  }
  const { dialect = 'flat', user = 'license' } = options;
  if (dialect !== 'flat' && dialect !== 'envelope')
    throw new TypeError("dialect must be 'flat' or 'envelope'.");
  if (user !== 'license' && user !== 'account') throw new TypeError("user must be 'license' or 'account'.");
  return firstStart({ dialect, user });
}

function shownIn(situation: Situation): string {
  return inWords(outcomeOf(snapshotIn(situation)));
}

function after(situation: Situation, step: LicensingStep): Situation {
  return waited(licensingSteps[step].after(situation));
}

function pathOf(steps: readonly LicensingStep[], start: Situation, waitsOf: WaitsOf): LicensingPath {
  let now = start;
  const expectations: LicensingExpectation[] = [{ step: 'the app starts', ...outcomeOf(snapshotIn(now)) }];
  for (const [index, step] of steps.entries()) {
    if (!canHappen(step, now)) {
      const where = `licensing is ${shownIn(now)}, the license ${now.license} and the network ${now.hasNetwork ? 'up' : 'down'}`;
      throw new RangeError(`Step ${index + 1}, '${step}', cannot happen while ${where}.`);
    }
    now = after(now, step);
    expectations.push({ step, ...outcomeOf(snapshotIn(now)) });
  }
  return {
    name: steps.join(', ') || 'the app starts',
    steps,
    run: (app) => runLicensing(expectations, start.variant, app, waitsOf(steps)),
  };
}
