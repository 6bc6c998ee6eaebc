import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SIGN_IN } from './bare-client.mjs';
import { bareDownloaders } from './bare-download.mjs';
import { serveTasks, setting } from './serve-tasks.mjs';

const { host, dialect, client } = setting;

async function ours() {
  const { openSession } = await import('blazeauth-session');
  const { downloadToFile } = await import('blazeauth-session/node');
  const session = await openSession({
    ...SIGN_IN,
    dialect,
    endpoint: `ws://${host}/${dialect}`,
    rateLimit: false,
  });
  return (name, path) => downloadToFile(session, name, path, { timeout: 120_000 });
}

const save = await (client === 'ours' ? ours() : bareDownloaders[dialect](host, client === 'flushing'));

serveTasks(async ({ mebibytes }) => {
  const folder = await mkdtemp(join(tmpdir(), 'blazeauth-bench-'));
  try {
    const start = performance.now();
    await save(`${mebibytes}.bin`, join(folder, 'file'));
    return {
      speed: (mebibytes * 1000) / (performance.now() - start),
      peak: process.resourceUsage().maxRSS * 1024,
    };
  } finally {
    await rm(folder, { recursive: true });
  }
});
