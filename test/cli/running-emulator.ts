import { openSession } from '../../src/index.js';
import { CLIENT_ID, defer } from '../support/harness.js';
import { start } from './command.js';

/** Starts `emulate --json`, and gives what it printed with ways to type at it and to connect to it. */
export async function runningEmulator(...flags: string[]) {
  const command = start(['emulate', '--json', '--no-rate-limit', ...flags]);
  const printed = JSON.parse((await command.until(/.*\n/))[0]);
  const { dialect, balancerUrl, apiKey } = printed;
  let lines = 1;
  return {
    ...command,
    printed,
    /** Types an action, and resolves with its result. */
    async act(line: string) {
      command.type(`${line}\n`);
      return JSON.parse((await command.until(new RegExp(`^(?:.*\\n){${lines++}}(.*)\\n`)))[1]);
    },
    async open(options = {}) {
      const client = {
        dialect,
        balancerUrl,
        apiKey,
        clientId: CLIENT_ID,
        reconnect: false,
        rateLimit: false,
      };
      const session = await openSession({ ...client, ...options });
      defer(() => session.actor.stop());
      return session;
    },
    async kill() {
      command.child.kill('SIGKILL');
      await command.done;
    },
  };
}
