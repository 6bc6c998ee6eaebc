/** The share of letter pairs that two names have in common. */
function likeness(one: string, other: string): number {
  const isShared = (_: string, at: number): boolean =>
    other.toLowerCase().includes(one.toLowerCase().slice(at, at + 2));
  return [...one].filter(isShared).length / (one + other).length;
}

/** "Did you mean timeout?" */
export function suggestName(name: string, known: readonly string[]): string {
  const [nearest] = [...known].sort((one, other) => likeness(name, other) - likeness(name, one));
  return `Did you mean ${nearest}?`;
}
