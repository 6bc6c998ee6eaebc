/** The end of a key, which is safe to show: four characters at most, and a third of the key at most. */
export function endOfKey(key: string): string {
  const characters = [...key];
  const shown = Math.min(4, Math.floor(characters.length / 3));
  return characters.slice(characters.length - shown).join('');
}
