type Awaitable<Value> = Value | Promise<Value>;

/**
 * Keeps bytes by key, as a `Map` does. Any method may return a promise. A key has only lower-case letters, digits and
 * hyphens, and at most 100 of them. Entries that licensing did not make are left alone.
 */
export interface LicenseCache {
  get(key: string): Awaitable<Uint8Array | null | undefined>;
  set(key: string, bytes: Uint8Array): unknown;
  /** The key may be absent. */
  delete(key: string): unknown;
  keys(): Awaitable<Iterable<string>>;
}
