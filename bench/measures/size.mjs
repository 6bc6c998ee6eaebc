import { bundleForBrowser, gzippedSize } from '../browser-size.mjs';
import { sizeWithout } from '../size-profile.mjs';

const LICENSING = { 'blazeauth-session/licensing': 'openLicensing' };
const PAGES = {
  openLicensing: LICENSING,
  'openLicensing and the gate': { ...LICENSING, 'blazeauth-session/element': 'defineLicenseGate' },
  'openLicensing and /react': {
    ...LICENSING,
    'blazeauth-session/react': 'LicensingProvider, Licensed, useLicensing',
  },
  openSession: undefined,
};

function printRow(name, ...sizes) {
  const cells = sizes.map((bytes) => `${(bytes / 1000).toFixed(1)} kB`.padStart(9));
  console.log(`  ${name.padEnd(34)}${cells.join('')}`);
}

export async function size() {
  console.log('\nWhat a browser loads, minified and gzipped: up front, and on demand');
  for (const [name, imports] of Object.entries(PAGES)) {
    const { upFront, onDemand } = await bundleForBrowser(imports);
    printRow(name, gzippedSize(upFront), gzippedSize(onDemand));
  }

  console.log("\nopenSession's parts, taken out one after another: the size of each, and what is left");
  let before = gzippedSize((await bundleForBrowser()).upFront);
  for (const [part, left] of Object.entries({ ...(await sizeWithout()), XState: 0 })) {
    printRow(part, before - left, left);
    before = left;
  }
}
