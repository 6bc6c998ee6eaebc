import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { createSession } from '../../src/index.js';
import { initialize } from '../recovery/simulation.js';
import { defer, idle, suiteOf } from '../support/harness.js';
import { startRelay } from '../support/relay.js';
import { MODES } from './soak.js';

const test = suiteOf('signing in and out through cuts');

const steps = fc.record({
  bytes: fc.nat(250),
  secondCut: fc.option(fc.nat(900), { freq: 2 }),
  as: fc.constantFrom('license', 'account'),
  givesUp: fc.constantFrom(true, false, false),
});

for (const [mode, { dialect, resume }] of Object.entries(MODES)) {
  test(`${mode}: the session and the server always end up agreeing on who is authorized`, async () => {
    const { emulator } = await idle({ dialect });
    const { license, login, password, protectedVariable } = emulator.sample;
    const relay = await startRelay(emulator.port);
    defer(relay.close);
    const reconnect = { minDelay: 1, maxDelay: 4 };
    const { endpoint } = relay;
    const session = createSession({ dialect, resume, endpoint, reconnect, rateLimit: false, timeout: 0 });
    defer(() => session.actor.stop());
    await initialize(session, emulator);

    for (const step of fc.sample(fc.noBias(steps), { seed: 1, numRuns: 40 })) {
      let isCutting = true;
      void relay
        .cutAfter(step.bytes)
        .then(() => step.secondCut !== null && relay.cutAfter(step.secondCut))
        .then(() => (isCutting = false));
      const controller = new AbortController();
      const wasAuthorized = session.state === 'authorized';
      const change = wasAuthorized
        ? session.logout(controller)
        : step.as === 'license'
          ? session.authorizeByLicense(license, controller)
          : session.authorizeByCredentials({ login, password }, controller);
      if (step.givesUp) controller.abort({ code: 'aborted' });
      const outcome = await change.then(
        () => 'done',
        ({ code }) => code,
      );
      while (isCutting) await session.getOnlineUsersCount();

      const isServed = await session.getVariable(protectedVariable).then(Boolean, () => false);
      const label = `${JSON.stringify(step)}, ${outcome}`;
      const expected = isServed ? ['authorized', 'valid'] : ['initialized', 'none'];
      assert.equal([session.state, session.entitlement.status], expected, label);
      if (outcome === 'done') assert.is(isServed, !wasAuthorized, label);
      else assert.match(outcome, /^(aborted|connection_lost)$/, label);
    }
  });
}

test.run();
