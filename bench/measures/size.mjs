import { bundleForBrowser, gzippedSize } from '../browser-size.mjs';
import { printVerdict } from '../report.mjs';
import { sizeWithout } from '../size-profile.mjs';

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

function printRow(name, ...sizes) {
  console.log(`  ${name.padEnd(34)}${sizes.map((bytes) => kilobytes(bytes).padStart(9)).join('')}`);
}

export async function size() {
  const { upFront, onDemand } = await bundleForBrowser();
  const total = gzippedSize(upFront);
  console.log('\nWhat a browser loads for openSession, minified and gzipped');
  printRow('up front', total);
  printRow('with the first download', gzippedSize(onDemand));
  printVerdict('at most 35 kB', kilobytes(total), total <= 35_000);

  console.log('\nThe parts, taken out one after another: the size of each, and what is left');
  let before = total;
  for (const [part, left] of Object.entries({ ...(await sizeWithout()), XState: 0 })) {
    printRow(part, before - left, left);
    before = left;
  }
}
