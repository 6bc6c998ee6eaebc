export * from '../emulator/index.js';
export {
  lifecyclePath,
  lifecyclePaths,
  type LifecyclePath,
  type LifecyclePathOptions,
} from './lifecycle-paths.js';
export { TestClock } from './test-clock.js';
export { trackCoverage, type Coverage } from './track-coverage.js';
export { transitionsOf, type ChartTransition } from './transitions-of.js';

export type { LifecycleStep } from './lifecycle-steps.js';
export type { AppUnderTest, Expectation, LifecycleOptions } from './run-lifecycle.js';
