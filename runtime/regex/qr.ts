/** `qr` objects. */
import { stashNamed, type Stash } from "../symbols/stash.js";
import { Referent, type Counted } from "../values/counted.js";
import { temporary } from "../values/lifetime.js";
import { PatternString } from "../values/remembered.js";
import { magicScalar, ScalarReference, type Scalar } from "../values/scalar.js";
import type { PerlString, Value } from "../values/value.js";
import type { Pattern } from "./pattern.js";

/** `$$qr`: the string of a pattern, which remembers the pattern. A reference to it is one to a pattern again. */
class BareRegexp extends PatternString {
  constructor(readonly pattern: Pattern) {
    super(pattern.compiled.string);
    // Nothing counts the copies of a string, so the code blocks must last.
    for (const code of pattern.codes) code.count++;
  }
}

export class Regexp extends Referent {
  declare readonly pattern: Pattern;
  /** What was assigned to `$$regexp`. */
  declare private replacement: { readonly value: Value } | undefined;

  constructor(pattern: Pattern, stash: Stash) {
    super();
    this.count = 0;
    this.stash = stash;
    this.details = undefined;
    this.pattern = pattern;
    this.replacement = undefined;
    for (const code of pattern.codes) code.count++;
  }

  override get typeName(): string {
    return this.replacement === undefined ? "REGEXP" : "SCALAR";
  }

  override ownString(): PerlString | undefined {
    return this.replacement === undefined ? this.pattern.compiled.string : undefined;
  }

  override asScalar(): Scalar {
    return magicScalar({
      get: () => (this.replacement === undefined ? new BareRegexp(this.pattern) : this.replacement.value),
      set: (_, value) => void (this.replacement = { value }),
      typeName: this.typeName,
    });
  }

  override dispose(toLower: Counted[]): void {
    for (const code of this.pattern.codes) toLower.push(code);
  }
}

export function qr(pattern: Pattern): Value {
  return temporary(new Regexp(pattern.withoutFallback(), stashNamed("Regexp")));
}

/** Also for what a `qr` object refers to, and for another reference to that. */
export function regexpIn(value: Value): Regexp | undefined {
  if (value instanceof Regexp) return value.typeName === "REGEXP" ? value : undefined;
  const bare = value instanceof ScalarReference ? value.target.stored : value;
  return bare instanceof BareRegexp ? temporary(new Regexp(bare.pattern, stashNamed("Regexp"))) : undefined;
}
