// A browser puts frames before messages, so drawing at every frame would make a burst take minutes to read.
const REST = { timesTheWork: 5, longest: 2000 };

/** Asks for `draw` at the next frame. After each one it rests in proportion to what that frame took. */
export function throttle(draw: () => void): () => void {
  let isWanted = false;
  let isBusy = false;

  function next(): void {
    isBusy = isWanted;
    if (!isWanted) return;
    requestAnimationFrame(() => {
      const start = performance.now();
      // A timer that is set within a frame runs after its layout and paint.
      setTimeout(() =>
        setTimeout(next, Math.min((performance.now() - start) * REST.timesTheWork, REST.longest)),
      );
      isWanted = false;
      draw();
    });
  }

  return () => {
    isWanted = true;
    if (!isBusy) next();
  };
}
