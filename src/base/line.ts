/** A queue that any item may leave. A plain `Set` finds its first item by passing over all that were deleted. */
export class Line<Item> extends Set<Item> {
  #cursor: Iterator<Item> | undefined;
  #first: Item | undefined;

  get first(): Item | undefined {
    if (this.size === 0) return undefined;
    return (this.#first ??= (this.#cursor ??= this.values()).next().value as Item);
  }

  override delete(item: Item): boolean {
    if (!super.delete(item)) return false;
    // The cursor has passed the first item. Left standing, it would also keep every table that the set outgrows.
    if (item !== this.#first) this.#cursor = undefined;
    this.#first = undefined;
    return true;
  }
}
