/** An inspector that adds to `trail` each leaf state of the actors that `isFollowed` picks by their input. */
export function follow(isFollowed, trail) {
  const followed = new Set();
  return ({ type, actorRef, event, snapshot }) => {
    if (type !== '@xstate.snapshot') return;
    if (event.type === 'xstate.init' && isFollowed(event.input ?? {})) followed.add(actorRef);
    if (!followed.has(actorRef)) return;
    const state = JSON.stringify(snapshot.value).match(/\w+/g).at(-1);
    if (state !== trail.at(-1)) trail.push(state);
  };
}
