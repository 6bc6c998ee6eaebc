const SELF = Symbol();

type Member = (this: { [SELF]?: () => unknown }, ...args: unknown[]) => unknown;

/**
 * Lets an instance work through a `Proxy`, as state libraries make of what they keep. A method would get the proxy
 * for `this`, which has no private members. Call it in the constructor: `allowProxies(this, Session, 'Session')`.
 */
export function allowProxies(instance: object, { prototype }: { prototype: object }, name: string): void {
  // A proxy may wrap the objects that it hands out, but not what a function returns.
  Object.defineProperty(instance, SELF, { value: () => instance, configurable: true });
  if (Symbol.toStringTag in prototype) return;
  for (const key of Reflect.ownKeys(prototype)) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, key) as Record<string, Member | undefined>;
    const part = descriptor['get'] ? 'get' : 'value';
    const member = descriptor[part];
    if (key === 'constructor' || !member) continue;
    descriptor[part] = function (...args) {
      return member.apply((this[SELF]?.() ?? this) as never, args);
    };
    Object.defineProperty(prototype, key, descriptor);
  }
  // Vue leaves an object with a tag alone, and so does not track all that it holds.
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name });
}
