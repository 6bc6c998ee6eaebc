import { BROWSER_BUDGET, measureBrowserSize } from '../browser-size.mjs';
import { printVerdict } from '../report.mjs';

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

export async function size() {
  const { upFront, onDemand } = await measureBrowserSize();
  console.log(
    `\nWhat a browser loads for openSession, minified and gzipped (${kilobytes(onDemand)} more on demand)`,
  );
  printVerdict(`at most ${kilobytes(BROWSER_BUDGET)}`, kilobytes(upFront), upFront <= BROWSER_BUDGET);
}
