import { createActor, fromCallback, fromPromise, type Actor } from 'xstate';
import { copyMachine } from '../../../machines/copy/chart.js';
import type { CopyInput } from '../../../machines/copy/rules.js';
import { askServer } from './ask-server.js';
import type { CopiesHost } from './host.js';
import type { UserCopies } from './user-copies.js';

export type CopyActor = Actor<typeof copyMachine>;

/** Runs the chart for one name. Without `copies`, nothing is kept. */
export function startCopy(
  host: CopiesHost,
  copies: UserCopies | undefined,
  kind: CopyInput['kind'],
  name: string,
): CopyActor {
  const { time, policy, timeout, platform, exitDelay } = host.runtime;
  const id = `${kind} ${name}`;
  const machine = copyMachine.provide({
    actors: {
      load: fromCallback(({ sendBack }) => {
        void Promise.resolve(copies?.load(id)).then((copy = null) =>
          sendBack({ type: 'loaded', copy, now: time.now() }),
        );
      }),
      request: fromCallback(({ input: { copy }, sendBack }) => {
        // A script that ends at once would otherwise never refresh its copy.
        const release = platform.hold(exitDelay);
        const end = askServer(host, { kind, name, copy }, sendBack);
        return () => {
          end();
          release();
        };
      }),
      store: fromPromise(async ({ input: { copy, isChanged } }) => {
        if (!copy) await copies?.delete(id);
        else await (isChanged ? copies?.save(id, copy) : copies?.confirm(id, copy));
      }),
    },
  });
  return createActor(machine, {
    input: { kind, recheckAfter: policy.recheckAfter, timeout, keepsCopy: copies !== undefined },
    clock: { setTimeout: (run, delay) => time.after(delay, run), clearTimeout: (cancel) => cancel() },
  }).start();
}
