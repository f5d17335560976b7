import type { Value } from "../values/value.js";

/** A list to fill in. V8 makes a literal in place, with no holes and no spare room, unlike any other array. */
export function blankList(length: number): Value[] {
  switch (length) {
    case 1:
      return [undefined];
    case 2:
      return [undefined, undefined];
    case 3:
      return [undefined, undefined, undefined];
    case 4:
      return [undefined, undefined, undefined, undefined];
    case 5:
      return [undefined, undefined, undefined, undefined, undefined];
    case 6:
      return [undefined, undefined, undefined, undefined, undefined, undefined];
    default: {
      const list: Value[] = [];
      while (list.length < length) list.push(undefined);
      return list;
    }
  }
}
