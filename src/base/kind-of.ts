/** A built-in class's name, such as `Uint8Array`. Unlike `instanceof`, it also holds in a frame or under Jest. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether options can be read from this: an object or an imported module, but no promise, array or the like. */
export function isPlainObject(value: unknown): boolean {
  return ['Object', 'Module'].includes(classOf(value));
}

/** What kind of thing a caller gave, such as "a promise". It never shows the value, which may be secret. */
export function kindOf(value: unknown): string {
  if (value == null || Number.isNaN(value)) return String(value);
  const name = classOf(value);
  if (name === 'Promise') return 'a promise, so an await may be missing';
  const noun = name.replace(/^(Async)?([A-Z][a-z]+)$/, (_all, _async, word: string) => word.toLowerCase());
  return `${/^[aeioAEIO]/.test(noun) ? 'an' : 'a'} ${noun}`;
}
