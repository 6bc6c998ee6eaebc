import { bundleForBrowser, gzippedSize } from '../browser-size.mjs';
import { printVerdict } from '../report.mjs';

/** Three words in a row, which minified code has only in its messages and descriptions. */
const PROSE = /\b(?!(?:return|throw|else|new|async|typeof|await|let|const)\b)[\w']+(?:[,.;:]? [\w']+){2,}/g;

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

export async function size() {
  const { upFront, onDemand } = await bundleForBrowser();
  const total = gzippedSize(upFront);
  const parts = {
    'up front': total,
    '  of which XState': total - gzippedSize((await bundleForBrowser({ external: ['xstate'] })).upFront),
    '  of which prose': total - gzippedSize(upFront.map((text) => text.replace(PROSE, ''))),
    'with the first download': gzippedSize(onDemand),
  };
  console.log('\nWhat a browser loads for openSession, minified and gzipped');
  for (const [name, bytes] of Object.entries(parts))
    console.log(`  ${name.padEnd(28)}${kilobytes(bytes).padStart(9)}`);
  printVerdict('at most 35 kB', kilobytes(total), total <= 35_000);
}
