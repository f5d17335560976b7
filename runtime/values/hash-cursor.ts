/** Where `each` is in a hash without magic. */
import { contains, keysOf, lookUp, textOfTableKey, type Entries, type TableKey } from "./entries.js";
import type { Item } from "./value.js";

export class HashCursor {
  /** That of the key which `next` gave last. */
  item: Item = undefined;
  private readonly source: string[] | Iterator<[TableKey, Item], undefined>;
  /** New keys come last, so this ends a loop that adds one for each that it meets. */
  private remaining: number;

  constructor(entries: Entries) {
    this.source = Array.isArray(entries) ? keysOf(entries) : entries.entries();
    this.remaining = Array.isArray(entries) ? entries.length >> 1 : entries.size;
  }

  next(entries: Entries): string | undefined {
    const { source } = this;
    if (!Array.isArray(source)) {
      const entry = this.remaining-- > 0 ? source.next().value : undefined;
      if (entry === undefined) return undefined;
      this.item = entry[1];
      return textOfTableKey(entry[0]);
    }
    while (this.remaining > 0) {
      const key = source[source.length - this.remaining--];
      this.item = lookUp(entries, key);
      // The keys of a small hash were listed beforehand, and this one may have gone since.
      if (this.item !== undefined || contains(entries, key)) return key;
    }
    return undefined;
  }
}
