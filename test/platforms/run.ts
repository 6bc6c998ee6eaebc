// Runs the packed package on other platforms: npm run test:platforms [-- windows firefox webkit]
import { packBuilt } from '../package/consumer.js';
import { lazy, projectWith } from '../package/projects.js';
import { suiteOf } from '../support/harness.js';
import { defineBrowserCases } from './browser-cases.js';
import { firefox } from './firefox.js';
import { webkit } from './webkit.js';
import { defineWindowsCases } from './windows-cases.js';
import { wine } from './wine.js';

const PLATFORMS = {
  windows: { needs: wine.needs, define: defineWindowsCases },
  firefox: { needs: firefox.needs, define: (...rest) => defineBrowserCases(firefox, ...rest) },
  webkit: { needs: webkit.needs, define: (...rest) => defineBrowserCases(webkit, ...rest) },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PLATFORMS);
const installed = lazy(async () => projectWith(await packBuilt()));
const complaints: string[] = [];

for (const name of chosen) {
  if (!Object.hasOwn(PLATFORMS, name)) {
    complaints.push(`There is no platform "${name}". Choose among ${Object.keys(PLATFORMS).join(', ')}.`);
    continue;
  }
  const missing = PLATFORMS[name].needs.filter(({ path }) => !path);
  for (const { what, install } of missing) {
    complaints.push(`NOT RUN: ${name}, because ${what} is missing. Install it with:\n  ${install}`);
  }
  if (missing.length > 0) continue;
  const test = suiteOf(name, 900_000);
  PLATFORMS[name].define(test, installed);
  test.run();
}

// Last, so that no passing suite's summary hides them.
process.once('exit', () => {
  for (const complaint of complaints) console.error(complaint);
  if (complaints.length > 0) process.exitCode = 1;
});
