// A generation is twice the client's default queue, so every call that can be in flight is remembered.
const generationReplies = 20_000;
const generationCharacters = 32 * 2 ** 20;

/** A session's latest replies by id, in two generations so that forgetting costs nothing. */
export class ReplyMemory {
  #young = new Map<number | bigint, string>();
  #old = new Map<number | bigint, string>();
  #characters = 0;

  get(id: number | bigint): string | undefined {
    return this.#young.get(id) ?? this.#old.get(id);
  }

  set(id: number | bigint, reply: string): void {
    if (this.#young.size >= generationReplies || this.#characters >= generationCharacters) {
      this.#old = this.#young;
      this.#young = new Map();
      this.#characters = 0;
    }
    this.#young.set(id, reply);
    this.#characters += reply.length;
  }
}
