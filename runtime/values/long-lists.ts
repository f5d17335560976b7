/** The storage of long arrays. */
import type { Item } from "./value.js";

/** From this length on, memory counts for more than time. */
export const LONG = 2 ** 14;

/**
 * Doubles the room of a long list that is about to be full. V8 would add only half, and what it outgrows stays until a
 * full collection: three times the final size in all, instead of twice.
 */
export function reserve(items: Item[]): void {
  const { length } = items;
  // V8 turns a list that is stretched beyond 2^25 into a dictionary.
  if ((length & (length - 1)) !== 0 || length > 2 ** 24) return;
  items.length = 2 * length;
  items.length = length;
}
