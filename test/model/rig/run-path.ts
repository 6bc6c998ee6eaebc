import { isDeepStrictEqual } from 'node:util';
import { expectedView, worldAfter } from './model.js';
import { Scene } from './scene.js';

/** Makes each move against a real session, and throws at the first one whose result is not as expected. */
export async function runPath({ model, moves }, options = {}) {
  const actors = new Set();
  function inspect(event) {
    if (event.type === '@xstate.actor' && /^(request|download) /.test(event.actorRef.id))
      actors.add(event.actorRef);
    options.inspect(event);
  }
  const scene = await (model.start ?? Scene.start)(model, {
    ...options,
    inspect: options.inspect && inspect,
  });
  const made = [];
  try {
    await model.prepare?.(scene);
    let { world } = model;
    for (const name of moves) {
      const before = world;
      world = worldAfter(model, before, name);
      made.push(name);
      scene.forget();
      await model.moves[name].act?.(scene, before, world);
      scene.clock.advance(world.now - (before.now ?? 0));
      await check(scene, expectedView(model, world));
    }
    if (scene.isOver) checkNothingIsLeft(scene, actors);
  } catch (error) {
    const steps = made.map((name, index) => `  ${index + 1}. ${name}`);
    throw new Error([`In the model "${model.name}", after:`, ...steps, error.message].join('\n'));
  } finally {
    scene.close();
  }
}

function checkNothingIsLeft({ clock }, actors) {
  if (clock.pending > 0) throw new Error('The session is closed, but a timer is still set');
  const running = [...actors].find((actor) => actor.getSnapshot().status === 'active');
  if (running)
    throw new Error(`The session is closed, but an inspector still shows ${running.id} as running`);
}

async function check(scene, expected) {
  const differences = () => {
    const seen = scene.view();
    return Object.keys(expected)
      .filter((key) => !isDeepStrictEqual(seen[key], expected[key]))
      .map((key) => `${key}: expected ${JSON.stringify(expected[key])}, saw ${JSON.stringify(seen[key])}`);
  };
  // The lists only grow, so no waiting takes back an entry that should not be there.
  const hasStrayed = () => {
    const seen = scene.view();
    return ['wire', 'settled', 'events'].some((list) =>
      seen[list].some((it) => !expected[list].includes(it)),
    );
  };
  await scene.waitUntil(() => differences().length === 0 || hasStrayed());
  // Only now can it be said that nothing more happened.
  if (differences().length === 0) await scene.drain();
  if (differences().length > 0) throw new Error(differences().join('\n'));
}
