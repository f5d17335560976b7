/** A pattern with its code blocks, and the search that picks an engine for it. */
import { upper } from "../control/upper-layers.js";
import { blankList } from "../values/blank-list.js";
import { hasStandIns } from "../values/code-points.js";
import type { Code } from "../values/code.js";
import type { PerlString } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { Backtracker } from "./backtracker.js";
import { lastSuccessfulPattern } from "./code-blocks.js";
import type { Compiled, Variant } from "./compiled.js";
import { Match, NO_GROUPS } from "./match.js";
import { after } from "./primitives.js";

/** The native engine would take a stand-in for the character that it is, and no alarm could interrupt it. */
function needsBacktracker(variant: Variant, subject: PerlString): boolean {
  if (typeof subject !== "string" && hasStandIns() && subject.hasSurrogates) return true;
  return textOf(subject).length > variant.quickLength && upper.expectsAlarm();
}

export class Pattern {
  /** By character code: what a subject of that one byte gives, where that is known. */
  private byByte: (Match | false | undefined)[] | undefined = undefined;

  constructor(
    readonly compiled: Compiled,
    readonly codes: readonly Code[],
    /** An empty pattern that is not in a `qr` stands for the last that matched. */
    private readonly fallsBack: boolean,
  ) {}

  /** The pattern that a match or a substitution uses. */
  get effective(): Pattern {
    return this.fallsBack ? (lastSuccessfulPattern() ?? this) : this;
  }

  /** `search`, for the lexers that test one character at a time. A match never changes, so it can be given again. */
  searchByte(subject: string): Match | undefined {
    const outcomes = (this.byByte ??= blankList(256));
    const known = outcomes[subject.charCodeAt(0)];
    if (known !== undefined) return known || undefined;
    const match = this.search(subject, 0, 0, false);
    // Only our own matcher runs code and verbs, which have effects.
    if (this.compiled.variantFor(subject).native !== undefined) outcomes[subject.charCodeAt(0)] = match ?? false;
    return match;
  }

  withoutFallback(): Pattern {
    return this.fallsBack ? new Pattern(this.compiled, this.codes, false) : this;
  }

  /** The first match from an offset on, which must end beyond it under `mustAdvance`. `\G` matches at `position`. */
  search(subject: PerlString, from: number, position: number, mustAdvance: boolean): Match | undefined {
    const { byteSearch, startsAtPosition } = this.compiled;
    if (
      byteSearch !== undefined &&
      typeof subject === "string" &&
      (!mustAdvance || byteSearch.shortest > 0) &&
      (subject.length <= byteSearch.quickLength || !upper.expectsAlarm())
    ) {
      try {
        return byteSearch.find(this, subject, startsAtPosition ? position : from);
      } catch {
        // The general search knows what to do when the native engine gives up.
      }
    }
    return this.searchInGeneral(subject, from, position, mustAdvance);
  }

  private searchInGeneral(
    subject: PerlString,
    from: number,
    position: number,
    mustAdvance: boolean,
  ): Match | undefined {
    const compiled = this.compiled;
    const variant = compiled.variantFor(subject);
    const { native, literal } = variant;
    const text = textOf(subject);
    if (literal !== undefined && literal !== "") {
      const start = text.indexOf(literal, from);
      return start < 0 ? undefined : new Match(this, subject, start, start + literal.length, undefined, NO_GROUPS);
    }
    if (typeof subject === "string") compiled.noteUse();
    const earliestEnd = mustAdvance ? from + 1 : from;
    let first = compiled.startsAtPosition ? position : from;
    if (native === undefined || needsBacktracker(variant, subject)) {
      first = Math.max(0, first - compiled.lengthBeforePosition);
      return this.backtrack(variant, subject, first, text.length, position, earliestEnd);
    }
    for (const { keepSlot } = native; ;) {
      const expression = native.expressionFor(text, first);
      expression.lastIndex = first;
      let found: RegExpExecArray | null;
      try {
        found = expression.exec(text);
      } catch {
        // The native engine ran out of stack, or found the pattern too large.
        return this.backtrack(variant, subject, first, text.length, position, earliestEnd);
      }
      if (found === null) return undefined;
      const { index } = found;
      const end = index + found[0].length;
      // The native engine can find an empty match between the halves of a surrogate pair.
      if (end > index || index === 0 || typeof subject === "string" || after(text, index - 1) === index) {
        const start = keepSlot === 0 ? index : index + found[keepSlot].length;
        if (end >= earliestEnd) return new Match(this, subject, start, end, found, undefined);
        // Only the backtracker can be asked for another way to match at the same place.
        const longer = this.backtrack(variant, subject, index, index, position, earliestEnd);
        if (longer !== undefined || compiled.startsAtPosition) return longer;
      }
      first = after(text, index);
    }
  }

  /** The first match that starts between two offsets, by the backtracking matcher. */
  backtrack(
    variant: Variant,
    subject: PerlString,
    first: number,
    last: number,
    position: number,
    earliestEnd: number,
  ): Match | undefined {
    const matcher = variant.idle ?? new Backtracker(variant.program, this, subject);
    variant.idle = undefined;
    const match = matcher.prepare(this, subject, position, earliestEnd).search(first, last);
    variant.idle = matcher;
    return match;
  }
}
