// What getFile costs: the first read, which downloads and stores, and a later start, which reads the copy.
import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runScript } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave } from '../samples.mjs';

const CONTENDERS = {
  'download() or readFile()': { ways: ['download', 'readFile'] },
  getFile: { ways: ['getFile', 'getFile'] },
  'getFile with a cipher': { ways: ['getFile', 'getFile'], hasCipher: true },
};

/** Two starts in one new home folder. */
async function twoStarts({ host }, mebibytes, { ways, hasCipher }) {
  const home = await mkdtemp(join(tmpdir(), 'blazeauth-bench-'));
  const path = join(home, 'file');
  const setting = { balancerUrl: `http://${host}/lookup`, name: `${mebibytes}.bin`, hasCipher, path };
  const variables = { HOME: home, XDG_CONFIG_HOME: home, APPDATA: home };
  const start = async (way) =>
    JSON.parse((await runScript('read-file.mjs', [JSON.stringify({ ...setting, way })], variables)).output);
  try {
    if (ways.includes('readFile')) await writeFile(path, randomBytes(mebibytes * 2 ** 20));
    return [await start(ways[0]), await start(ways[1])];
  } finally {
    await rm(home, { recursive: true });
  }
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

export async function copies(server) {
  for (const mebibytes of [3, 30]) {
    const runs = mapValues(CONTENDERS, (contender) => () => twoStarts(server, mebibytes, contender));
    const samples = await interleave(7, runs);
    for (const [index, when] of ['the first read', 'from the disk at a later start'].entries()) {
      for (const [field, unit] of [
        ['time', 'ms'],
        ['cpu', 'ms of CPU'],
        ['memory', 'MB added to the peak'],
      ]) {
        const values = mapValues(samples, (rounds) => rounds.map((starts) => starts[index][field]));
        printTable(`A file of ${mebibytes} MiB, ${when}, ${unit}`, values);
      }
    }
  }
}
