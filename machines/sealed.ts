/**
 * A value that can travel through events and snapshots without showing in them. JSON, `structuredClone`,
 * `console.log` and inspectors all see an empty shell; only `reveal()` gives the value.
 */
export class Sealed<Value = unknown> {
  readonly #value: Value;

  constructor(value: Value) {
    this.#value = value;
  }

  reveal(): Value {
    return this.#value;
  }

  toJSON(): string {
    return '[sealed]';
  }
}
