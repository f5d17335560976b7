/** The few properties that `\w`, the POSIX classes and `quotemeta` go by. They come with the code that uses them. */
import type { Range } from "./ranges.js";
import { readClasses } from "./table-files.js";
import type { ClassName } from "./table-format.js";

const known = new Map<ClassName, readonly Range[]>();

function findRanges(name: ClassName): Range[] {
  const { lengths, kinds, members } = readClasses();
  const ranges: [number, number][] = [];
  for (let index = 0, first = 0; index < lengths.length; first += lengths[index++]) {
    if (!members[name].includes(kinds[index])) continue;
    const previous = ranges.at(-1);
    if (previous?.[1] === first - 1) previous[1] += lengths[index];
    else ranges.push([first, first + lengths[index] - 1]);
  }
  return ranges;
}

/** A tidy list. */
export function classRanges(name: ClassName): readonly Range[] {
  let ranges = known.get(name);
  if (ranges === undefined) known.set(name, (ranges = findRanges(name)));
  return ranges;
}
