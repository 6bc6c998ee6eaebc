import { Sealed } from './sealed.js';

function textOf(value: unknown): string | undefined {
  return JSON.stringify(value, function (this: Record<string, unknown>, name, plain) {
    const field = this[name];
    return field instanceof Sealed ? field.reveal() : plain;
  });
}

/** Whether two values have the same JSON, counting what is sealed inside them. */
export function isEqual(one: unknown, other: unknown): boolean {
  return one === other || textOf(one) === textOf(other);
}
