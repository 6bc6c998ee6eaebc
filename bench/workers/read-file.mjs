// One start of an application that reads one file. It prints the ms of the read and the MB that it added to the peak.
import { readFileSync } from 'node:fs';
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

/** In KiB. On Linux, `maxRSS` begins at the parent's peak, which would hide a part of this one's. */
function peak() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

const before = peak();
const [start, usage] = [performance.now(), process.cpuUsage()];
const { length } = await WAYS[way]();
const time = performance.now() - start;
const { user, system } = process.cpuUsage(usage);
const cpu = (user + system) / 1000;
if (length !== Number.parseInt(name, 10) * 2 ** 20) throw new Error(`It read ${length} bytes`);
console.log(JSON.stringify({ time, cpu, memory: ((peak() - before) * 1024) / 1e6 }));
await licensing.close();
