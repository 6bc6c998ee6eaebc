import type { Cancel, Timeline } from '../timeline.js';

/** One session's values, each with its time to live. */
export class ValueStore {
  readonly #entries = new Map<string, { value: string; cancel: Cancel }>();
  readonly #time: Timeline;

  constructor(time: Timeline) {
    this.#time = time;
  }

  /** What the other keys take up, since writing `key` frees its own share. */
  usageWithout(key: string): { entries: number; bytes: number } {
    const others = [...this.#entries].filter(([other]) => other !== key);
    const bytes = others.reduce((sum, [, { value }]) => sum + Buffer.byteLength(value), 0);
    return { entries: others.length, bytes };
  }

  get(key: string): string | undefined {
    return this.#entries.get(key)?.value;
  }

  set(key: string, value: string, lifetime: number): void {
    this.delete(key);
    this.#entries.set(key, { value, cancel: this.#time.after(lifetime, () => this.delete(key)) });
  }

  delete(key: string): boolean {
    this.#entries.get(key)?.cancel();
    return this.#entries.delete(key);
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.delete(key);
  }
}
