export const LONGEST_LITERAL = 6;

/** A list to fill in. V8 makes a literal in place, with no holes and no spare room, unlike any other array. */
export function blankList<Member>(length: number): (Member | undefined)[] {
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
    default:
      // oxlint-disable-next-line unicorn/no-new-array -- `Array.from` takes ten times as long.
      return new Array<Member>(length);
  }
}
