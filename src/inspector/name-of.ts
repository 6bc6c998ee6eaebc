/** The name of an action or guard, however it was written. */
export function nameOf(implementation: unknown): string {
  if (typeof implementation === 'string') return implementation;
  const { type, name } = implementation as { type?: string; name?: string };
  return type || name || 'inline';
}
