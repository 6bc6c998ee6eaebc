/** Keeps the id that licenses are bound to. An id that is stored is never replaced. */
export interface ClientIdStore {
  /** Null only if no id exists. It rejects if one may exist but cannot be read, and never caches. */
  read(): Promise<string | null>;
  /**
   * Stores `id`, or a new random one, unless one is stored, and resolves with the stored one. Processes or tabs that
   * call it together get the same id. It rejects if it cannot save.
   */
  create(id?: string): Promise<string>;
  /** The id to use when none exists and none can be saved. */
  standIn(): string;
  /** The id that this device may have used before a fault of its storage made it store another. It never rejects. */
  earlier(): Promise<string | null>;
}
