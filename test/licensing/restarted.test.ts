import * as assert from 'uvu/assert';
import { createActor, createMachine } from 'xstate';
import { createLicensingMachine, licensingOf } from '../../src/licensing/index.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { device, eventually, reaches, statuses } from './scene.js';

const test = suiteOf('Licensing in an actor that React stops and starts again');

const familyOf = (actor) => [actor, ...Object.values(actor.getSnapshot().children ?? {}).flatMap(familyOf)];

/** The clean-up of `useActorRef` in @xstate/react, which does not export it. */
function unmount(root) {
  const family = familyOf(root).map((actor) => [actor, actor.getSnapshot()]);
  for (const [actor] of family) actor.observers = new Set();
  const timers = root.system.getSnapshot();
  root.stop();
  root.system._snapshot = timers;
  for (const [actor, _snapshot] of family) Object.assign(actor, { _processingStatus: 0, _snapshot });
}

for (const place of ['root', 'child']) {
  async function mounted() {
    const scene = await device();
    const src = createLicensingMachine(scene.options);
    const root = createActor(place === 'root' ? src : createMachine({ invoke: { id: 'licensing', src } }));
    defer(() => root.stop());
    const licensing = licensingOf(root.getSnapshot().children.licensing ?? root);
    root.start();
    return { ...scene, root, licensing };
  }

  test(`${place}: a subscriber and a call from before strict mode's restart carry on`, async () => {
    const { root, licensing, key } = await mounted();
    const seen = [];
    licensing.subscribe(({ status }) => seen.push(status));
    const activated = licensing.activate(key);
    unmount(root);
    root.start();
    assert.is((await activated).status, 'active');
    assert.is(seen.at(-1), 'active');
  });

  test(`${place}: unmounting settles every call and lets nobody in`, async () => {
    const { root, licensing, key, emulator } = await mounted();
    await licensing.activate(key);
    const seen = statuses(licensing);
    emulator.faults.hold('authorizeByLicense');
    const activation = rejection(licensing.activate(emulator.sample.spareLicense), { code: 'shutdown' });
    const refreshed = licensing.refresh();
    await eventually(() => emulator.openConnections === 2);
    unmount(root);
    await activation;
    assert.equal([(await refreshed).status, seen], ['checking', ['active', 'checking']]);
    await rejection(licensing.session(), { code: 'invalid_state' });
    await eventually(() => emulator.openConnections === 0);
  });

  test(`${place}: a hidden Activity that is shown again connects, and finds a revocation`, async () => {
    const { root, licensing, key, emulator } = await mounted();
    await licensing.activate(key);
    unmount(root);
    await eventually(() => emulator.openConnections === 0);
    emulator.panel.blacklistLicense(key);
    root.start();
    await reaches(licensing, { reason: 'revoked' });
  });
}

test.run();
