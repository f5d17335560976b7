/** A successful match, as `$1` and the other capture variables read it. Its offsets count UTF-16 units. */
import { blankList } from "../values/blank-list.js";
import type { PerlString, Value } from "../values/value.js";
import { partOf, textOf } from "../values/wide-string.js";
import type { NativeEngine } from "./native.js";
import type { Pattern } from "./pattern.js";

/** The offsets of a match by a pattern without groups. */
export const NO_GROUPS: readonly number[] = [-1, -1, 0];

export class Match {
  declare readonly pattern: Pattern;
  declare readonly subject: PerlString;
  /** Until the start is known, the complement of where the search began. Such a match is not empty. */
  declare private knownStart: number;
  declare readonly end: number;
  /** What the native engine found, if it made the match. */
  declare private readonly found: RegExpExecArray | undefined;
  /** The start and end of each group, or -1, and then the number of the group that closed last. */
  declare private knownOffsets: readonly number[] | undefined;

  constructor(
    pattern: Pattern,
    subject: PerlString,
    start: number,
    end: number,
    found: RegExpExecArray | undefined,
    offsets: readonly number[] | undefined,
  ) {
    this.pattern = pattern;
    this.subject = subject;
    this.knownStart = start;
    this.end = end;
    this.found = found;
    this.knownOffsets = offsets;
  }

  get start(): number {
    if (this.knownStart < 0) this.findStart();
    return this.knownStart;
  }

  private findStart(): void {
    this.knownStart = this.pattern.compiled.byteSearch!.startOfMatch(textOf(this.subject), ~this.knownStart);
  }

  get groupCount(): number {
    return this.pattern.compiled.groupCount;
  }

  /** Only for a match that has `found`. */
  private get engine(): NativeEngine {
    return this.pattern.compiled.variantFor(this.subject).native!;
  }

  private get offsets(): readonly number[] {
    return (this.knownOffsets ??= this.engine.offsetsOf(this.found!, this.start));
  }

  slice(start: number, end: number = textOf(this.subject).length): PerlString {
    return partOf(this.subject, start, end);
  }

  /** What a group captured. Group 0 is the whole match. */
  group(index: number): PerlString | undefined {
    if (index === 0) return this.slice(this.start, this.end);
    const { found, groupCount } = this;
    if (index > groupCount) return undefined;
    // Without groups of its own, the native engine numbers them as perl does.
    if (found !== undefined && found.length === groupCount + 1 && typeof this.subject === "string") return found[index];
    return this.groupInGeneral(index);
  }

  private groupInGeneral(index: number): PerlString | undefined {
    if (this.found === undefined) {
      const offsets = this.offsets;
      return offsets[2 * index + 1] < 0 ? undefined : this.slice(offsets[2 * index], offsets[2 * index + 1]);
    }
    const text: string | undefined = this.found[this.engine.slots[index]];
    return text === undefined || typeof this.subject === "string" ? text : this.subject.withPart(text);
  }

  /** `$1` and those after it. */
  groups(): Value[] {
    const { found, groupCount } = this;
    const groups = blankList<Value>(groupCount);
    if (found !== undefined && found.length === groupCount + 1 && typeof this.subject === "string") {
      for (let index = 0; index < groupCount; index++) groups[index] = found[index + 1];
    } else {
      for (let index = 0; index < groupCount; index++) groups[index] = this.groupInGeneral(index + 1);
    }
    return groups;
  }

  /** Appends `$1` and those after it. */
  pushGroups(list: { push(group: PerlString | undefined): void }): void {
    for (let index = 1; index <= this.groupCount; index++) list.push(this.group(index));
  }

  /** Where a group starts or ends, in characters. */
  boundary(index: number, side: "start" | "end"): number | undefined {
    if (index > this.groupCount) return undefined;
    // A group inside a match that is as long as the match lies where that does.
    const isWhole =
      index === 0 ||
      (this.found?.[this.engine.slots[index]]?.length === this.end - this.start && this.engine.groupsLieInside);
    if (!isWhole && this.offsets[2 * index + 1] < 0) return undefined;
    const offset = isWhole ? this[side] : this.offsets[2 * index + (side === "end" ? 1 : 0)];
    return typeof this.subject === "string" ? offset : this.subject.indexAt(offset);
  }

  /** The highest number of a group that took part, or 0. */
  get highestGroup(): number {
    let index = this.groupCount;
    while (index > 0 && this.group(index) === undefined) index--;
    return index;
  }

  get lastClosedGroup(): number {
    return this.offsets[2 * this.groupCount + 2];
  }

  /** What each group with this name captured. */
  named(name: string): (PerlString | undefined)[] | undefined {
    return this.pattern.compiled.names.get(name)?.map((index) => this.group(index));
  }

  /** Whether the next match of a `/g` must move on. */
  get isEmpty(): boolean {
    return this.knownStart + this.pattern.compiled.lengthBeforePosition === this.end;
  }

  /** The next match of a `/g`, which may not overlap this one. */
  following(): Match | undefined {
    const next = this.pattern.search(this.subject, this.end, this.end, this.knownStart === this.end);
    return next === undefined || (next.knownStart >= 0 && next.knownStart < this.end) ? undefined : next;
  }
}

declare module "../control/upper-layers.js" {
  interface UpperTypes {
    match: import("./match.js").Match;
  }
}
