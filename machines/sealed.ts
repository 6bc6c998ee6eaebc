const BRAND = /* @__PURE__ */ Symbol.for('blazeauth-session.Sealed');

/**
 * A value that can travel through events and snapshots without showing in them. JSON, `structuredClone`,
 * `console.log` and inspectors all see an empty shell; only `reveal()` gives the value.
 */
export class Sealed<Value = unknown> {
  declare readonly reveal: () => Value;

  constructor(value: Value) {
    // A private member would be out of reach through a proxy, such as Vue's.
    Object.defineProperty(this, 'reveal', { value: () => value, configurable: true });
  }

  /** @internal Another copy of the package makes the same thing. */
  static [Symbol.hasInstance](value: unknown): boolean {
    return BRAND in Object(value);
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  toJSON(): string {
    return '[sealed]';
  }
}
