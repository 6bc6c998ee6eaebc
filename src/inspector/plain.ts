// Our charts' contexts are under 2 kB. An application's own may hold anything.
const MAX_LENGTH = 65_536;

function replacer(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  return value instanceof Error ? { name: value.name, message: value.message } : value;
}

/** A JSON copy of the value, or undefined when it has a cycle, throws or is too large to be worth showing. */
export function plain(value: unknown): unknown {
  try {
    const text = JSON.stringify(value, replacer);
    return text.length > MAX_LENGTH ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}
