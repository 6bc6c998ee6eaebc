import { fork } from 'node:child_process';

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
