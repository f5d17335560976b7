/** `qr` objects. */
import { stashNamed, type Stash } from "../symbols/stash.js";
import { Referent, type Counted } from "../values/counted.js";
import { temporary } from "../values/lifetime.js";
import { magicScalar, type Scalar } from "../values/scalar.js";
import type { PerlString, Value } from "../values/value.js";
import type { Pattern } from "./pattern.js";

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

  override ownString(): PerlString {
    return this.pattern.compiled.string;
  }

  override asScalar(): Scalar {
    return magicScalar({
      get: () => (this.replacement === undefined ? this.ownString() : this.replacement.value),
      set: (_, value) => void (this.replacement = { value }),
      typeName: this.typeName,
    });
  }

  override dispose(toLower: Counted[]): void {
    toLower.push(...this.pattern.codes);
  }
}

export function qr(pattern: Pattern): Value {
  return temporary(new Regexp(pattern.withoutFallback(), stashNamed("Regexp")));
}

export function regexpIn(value: Value): Regexp | undefined {
  return value instanceof Regexp ? value : undefined;
}
