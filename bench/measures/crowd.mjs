import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

/** Runs from source, in a process of its own, since it replaces the transport's sockets and `Math.random`. */
export async function crowd() {
  const table = fileURLToPath(new URL('../crowd/table.ts', import.meta.url));
  const [code] = await once(
    spawn(process.execPath, ['--import', 'tsx', table], { stdio: 'inherit' }),
    'exit',
  );
  if (code !== 0) process.exitCode = 1;
}
