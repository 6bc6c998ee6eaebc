// Shows that the model tests bite: changes each transition in turn, and expects some path to fail.
// Arguments choose charts by their ids, or mutants by a part of their names: npm run mutate -- link "backingOff: shutdown"
import type { AnyStateMachine, InspectionEvent } from 'xstate';
import { trackCoverage } from '../src/testing/track-coverage.js';
import { charts, models } from '../test/model/models.js';
import { pathsOf, type Model } from '../test/model/rig/model.js';
import { runPath } from '../test/model/rig/run-path.js';
import { noteCopies, withGraft } from './mutation/graft.js';
import { createLoopBreaker } from './mutation/loop-breaker.js';
import { mutantsOf, type Mutant } from './mutation/mutants-of.js';
import { excuses } from './mutation/survivors.js';

// How many idle milliseconds to wait for what a mutant may never do. The controls show that it is enough.
const PATIENCE = 20;

type Path = ReturnType<typeof pathsOf>[number];

const nameOf = ({ transition, change }: Mutant): string => `${transition} ${change}`;

const filters = process.argv.slice(2);

function isChosen(name: string): boolean {
  const matches = (filter: string): boolean =>
    charts.some(({ id }) => id === filter) ? /^\w+/.exec(name)?.[0] === filter : name.includes(filter);
  return filters.length === 0 || filters.some(matches);
}

function judges({ subjects }: Model, { id }: AnyStateMachine): boolean {
  return subjects?.includes(id) ?? !models.some((other) => other.subjects?.includes(id));
}

/** A mutant differs from its chart only from the moment that its transition is taken. */
async function pathsByTransition(mutated: AnyStateMachine[]): Promise<Map<string, Path[]>> {
  const paths = models
    .filter((model) => mutated.some((chart) => judges(model, chart)))
    .flatMap((model) => pathsOf(model))
    .sort((a, b) => a.moves.length - b.moves.length);
  const index = new Map<string, Path[]>();
  for (const path of paths) {
    const coverage = trackCoverage(mutated.filter((chart) => judges(path.model, chart)));
    const inspect = (event: InspectionEvent): void => {
      noteCopies(event);
      coverage.inspect(event);
    };
    await runPath(path, { inspect });
    for (const name of coverage.taken) index.set(name, [...(index.get(name) ?? []), path]);
  }
  console.log(`All ${paths.length} paths pass on the charts as they are.`);
  return index;
}

function passes(path: Path): Promise<boolean> {
  return runPath(path, { inspect: createLoopBreaker(), patience: PATIENCE }).then(
    () => true,
    () => false,
  );
}

/** The first path to fail with `config` in the chart's place. It must do so twice, lest a hiccup pass for a catch. */
function firstToFail(
  { chart, config }: Pick<Mutant, 'chart' | 'config'>,
  paths: readonly Path[],
): Promise<Path | undefined> {
  return withGraft(chart, config, async () => {
    for (const path of paths) if (!(await passes(path)) && !(await passes(path))) return path;
    return undefined;
  });
}

const mutants = charts.flatMap(mutantsOf).filter((mutant) => isChosen(nameOf(mutant)));
if (mutants.length === 0) throw new Error(`No mutant's name contains "${filters.join('" or "')}".`);
const index = await pathsByTransition([...new Set(mutants.map(({ chart }) => chart))]);

// A broken chart may throw from inside an actor. Only a path's own checks count as catching it.
const ignore = (): void => {};
process.on('uncaughtException', ignore).on('unhandledRejection', ignore);

const survivors: string[] = [];
let failures = 0;
function fail(message: string): void {
  failures++;
  console.log(`FAIL ${message}`);
}

for (const chart of charts) {
  const own = mutants.filter((mutant) => mutant.chart === chart);
  if (own.length === 0) continue;
  const before = survivors.length;
  for (const mutant of own) {
    const paths = index.get(mutant.transition) ?? [];
    const catcher = await firstToFail(mutant, paths);
    if (catcher) {
      // It is likely to catch the transition's next mutant too.
      index.set(mutant.transition, [...new Set([catcher, ...paths])]);
      continue;
    }
    survivors.push(nameOf(mutant));
    if (!excuses.some((excuse) => excuse.mutants.includes(nameOf(mutant))))
      fail(`survived: ${nameOf(mutant)}`);
  }
  // If the graft, the short patience or a mutant's leftovers broke paths, every mutant would seem caught.
  const control = [...new Set(own.flatMap(({ transition }) => index.get(transition)?.slice(0, 1) ?? []))];
  if (await firstToFail({ chart, config: chart.config }, control)) {
    fail(`the unchanged ${chart.id} chart fails too, so its count means nothing`);
  }
  console.log(`${chart.id}: ${own.length - (survivors.length - before)} of ${own.length} mutants caught`);
}

for (const excuse of excuses) {
  const excused = survivors.filter((name) => excuse.mutants.includes(name));
  if (excused.length > 0) console.log(['', excuse.reason, ...excused.map((name) => `  ${name}`)].join('\n'));
  for (const name of excuse.mutants) {
    if (isChosen(name) && !excused.includes(name)) fail(`needs no reason any more: ${name}`);
  }
}
console.log(
  `\n${mutants.length - survivors.length} of ${mutants.length} caught, ${survivors.length} survived.`,
);
if (failures > 0)
  console.log('Give each survivor a path in test/model, or a reason in scripts/mutation/survivors.ts.');
// A mutant may have left a socket open.
process.exit(failures > 0 ? 1 : 0);
