export * from '../emulator/index.js';
export * from './browser.js';
export {
  lifecyclePath,
  lifecyclePaths,
  type LifecyclePath,
  type LifecyclePathOptions,
} from './lifecycle-paths.js';
export {
  licensingPath,
  licensingPaths,
  type LicensingPath,
  type LicensingPathOptions,
} from './licensing/paths.js';
export { TestClock } from './test-clock.js';
export { trackCoverage, type Coverage } from './track-coverage.js';
export { traversalOf, type Traversal, type TraversalOptions } from './traversal-of.js';
export { transitionsOf, type ChartTransition } from './transitions-of.js';

export type { LifecycleStep } from './lifecycle-steps.js';
export type { AppUnderTest, Expectation, LifecycleOptions } from './run-lifecycle.js';
export type { LicensingVariant } from './licensing/situation.js';
export type { LicensedAppUnderTest, LicensingExpectation } from './licensing/run.js';
export type { LicensingTestOptions } from './licensing/stage.js';
export type { LicensingStep } from './licensing/steps.js';
