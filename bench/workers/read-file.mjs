// One start of an application that reads one file. It prints the ms of the read and the MB that it added to the peak.
import { readFile } from 'node:fs/promises';
import { createHash } from 'node:crypto';
import { openLicensing } from 'blazeauth-session/licensing';
import { keychainCipher } from 'blazeauth-session/node';

const { balancerUrl, name, hasCipher, way, path } = JSON.parse(process.argv[2]);
const key = `blazeauth-key-1:${Buffer.alloc(32).toString('base64')}`;
const licensing = await openLicensing({
  appName: 'bench',
  apiKey: 'B'.repeat(21),
  balancerUrl,
  offlineFor: 864e5,
  recheckAfter: 864e5,
  cipher: hasCipher ? keychainCipher({ getPassword: () => key, setPassword() {} }) : undefined,
});
if (licensing.status === 'signedOut') await licensing.activate('BENCH-LICENSE');

const WAYS = {
  getFile: () => licensing.getFile(name),
  download: async () => (await licensing.session()).download(name),
  async readFile() {
    const bytes = await readFile(path);
    createHash('sha256').update(bytes).digest();
    return bytes;
  },
};

const before = process.resourceUsage().maxRSS;
const start = performance.now();
const { length } = await WAYS[way]();
const time = performance.now() - start;
if (length !== Number.parseInt(name, 10) * 2 ** 20) throw new Error(`It read ${length} bytes`);
console.log(JSON.stringify({ time, memory: ((process.resourceUsage().maxRSS - before) * 1024) / 1e6 }));
await licensing.close();
