// When React hydrates a custom element it sets none of its properties, and tells it nothing. It does keep the
// props on the element, under a key that has had this prefix since React 17. Without it, nothing here has any effect.
const PREFIX = '__reactProps$';

const INTERVAL = 100;
/** After ten seconds, an element that works without React's props stops waiting for them. */
const ATTEMPTS = 100;

export function hydratedProps(element: Element): Readonly<Record<string, unknown>> | undefined {
  const key = Object.keys(element).find((name) => name.startsWith(PREFIX));
  return key === undefined ? undefined : Reflect.get(element, key);
}

/** Calls `listener` once React has hydrated the element. It returns a function that stops waiting. */
export function onHydrated(element: Element, isWorking: () => boolean, listener: () => void): () => void {
  if (hydratedProps(element)) return () => {};
  let attempts = 0;
  const timer = setInterval(() => {
    const props = hydratedProps(element);
    if (props || (++attempts >= ATTEMPTS && isWorking())) clearInterval(timer);
    if (props) listener();
  }, INTERVAL);
  return () => clearInterval(timer);
}
