import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

function nextMessage(child) {
  return new Promise((resolve, reject) => {
    const died = (code) => reject(new Error(`A benchmark process exited with ${code}`));
    child.once('exit', died).once('message', (message) => {
      child.off('exit', died);
      resolve(message);
    });
  });
}

/** Starts a script of this folder. Each contender has a process of its own, so none shapes another's JIT. */
export async function startWorker(script, setting = {}) {
  const child = fork(new URL(script, import.meta.url), [JSON.stringify(setting)], {
    execArgv: ['--expose-gc'],
  });
  return {
    greeting: await nextMessage(child),
    ask(task) {
      child.send(task);
      return nextMessage(child);
    },
    stop: () => child.disconnect(),
  };
}

/** Runs `use` with a worker, and stops the worker afterwards. */
export async function withWorker(script, setting, use) {
  const worker = await startWorker(script, setting);
  return use(worker).finally(worker.stop);
}

/** Runs a script of workers/ to its end. Gives what it printed first, and the ms until then and until its exit. */
export async function runScript(script, args = [], variables = {}) {
  const path = fileURLToPath(new URL(`workers/${script}`, import.meta.url));
  // Reading extra certificates slows every start alike, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NO_PROXY: '*', no_proxy: '*', ...variables };
  const start = performance.now();
  const child = spawn(process.execPath, [path, ...args], { stdio: ['ignore', 'pipe', 'inherit'], env });
  let printed;
  child.stdout.once('data', (output) => (printed = { output, untilOutput: performance.now() - start }));
  const [code] = await once(child, 'close');
  if (!printed || code !== 0) throw new Error(`${script} failed`);
  return { ...printed, untilExit: performance.now() - start };
}
