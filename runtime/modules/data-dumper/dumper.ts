/** Writes a structure as Perl source. */
import { call } from "../../control/call.js";
import { fail, PerlException, warn } from "../../control/errors.js";
import { evaluate } from "../../control/eval.js";
import { method, methodVoid } from "../../control/method-call.js";
import { requireModule } from "../../units/require.js";
import { sort } from "../../lists/index.js";
import { Regexp } from "../../regex/qr.js";
import { Glob, GlobValue } from "../../symbols/glob.js";
import { findMethod } from "../../symbols/methods.js";
import { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { isTrue, toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { PerlHash } from "../../values/hash.js";
import { Scalar, ScalarReference, valueOf } from "../../values/scalar.js";
import { VOID, type Item, type Value } from "../../values/value.js";
import { classLiteral, globLiteral, keyLiteral, patternLiteral, scalarLiteral } from "./literals.js";

/** Where a value stands: the expression that reaches it, how deep it is, and the spaces that align it. */
export interface Place {
  readonly path: string;
  readonly depth: number;
  readonly margin: string;
}

/** How to refer to something that has been written. A variable that is still open is written out again. */
export interface Sighting {
  readonly path: string;
  isClosed: boolean;
}

/** What the fields of a `Data::Dumper` object ask for. */
function readOptions(fields: PerlHash) {
  const text = (name: string): string => toText(fields.get(name));
  const flag = (name: string): boolean => isTrue(fields.get(name));
  const number = (name: string): number => toInteger(fields.get(name));
  return {
    indent: number("indent"),
    step: text("xpad"),
    lineBreak: text("sep") + text("pad"),
    pair: text("pair"),
    bless: text("bless"),
    freezer: text("freezer"),
    toaster: text("toaster"),
    isPure: number("purity") !== 0,
    copies: flag("deepcopy"),
    deparses: flag("deparse"),
    printable: flag("useqq"),
    quotesKeys: flag("quotekeys"),
    trailingComma: flag("trailingcomma"),
    shownDepth: number("maxdepth"),
    allowedDepth: number("maxrecurse"),
    order: fields.get("sortkeys"),
  };
}

/** The path with what must stand between it and a subscript. */
function subscriptable(path: string): string {
  if (/^[@%]/.test(path)) return `$${path.slice(1)}`;
  const endsInSubscript = /^\\?[$@%*][^{].*[\]}]$/s.test(path) && !/^\*.+\{[A-Z]+\}$/s.test(path);
  return endsInSubscript ? path : `${path}->`;
}

/** Perl's number for a type that has no source form. */
const TYPE_NUMBERS: Readonly<Record<string, number | undefined>> = { LVALUE: 10, FORMAT: 14, IO: 15 };

export class Dumper {
  readonly options: ReturnType<typeof readOptions>;
  readonly seen: Map<Referent, Sighting> = new Map();
  /** The assignments that must follow the value under `Purity`. */
  readonly repairs: string[] = [];

  constructor(fields: PerlHash) {
    this.options = readOptions(fields);
  }

  /** The margin after text of this width, in the styles that align. */
  aligned(margin: string, width: number): string {
    return this.options.indent >= 2 ? margin + " ".repeat(width) : margin;
  }

  write(item: Item, place: Place): string {
    const value = valueOf(item);
    if (value instanceof Referent) return this.reference(value, place);
    // Only a variable that something has referred to can be met twice.
    const identity = item instanceof Scalar ? item.traits?.reference : undefined;
    if (identity === undefined) return this.plain(value);
    const sighting = this.seen.get(identity);
    if (sighting?.isClosed) return `\${${sighting.path}}`;
    return this.noting(identity, sighting?.path ?? `\\${place.path}`, () => this.plain(value));
  }

  private noting(identity: Referent, path: string, write: () => string): string {
    const sighting = { path, isClosed: false };
    this.seen.set(identity, sighting);
    const source = write();
    sighting.isClosed = true;
    if (this.options.copies) this.seen.delete(identity);
    return source;
  }

  private plain(value: Value): string {
    return value instanceof GlobValue ? this.glob(value.glob) : scalarLiteral(value, this.options.printable);
  }

  private glob(named: Glob): string {
    const literal = globLiteral(named, this.options.printable);
    for (const slot of this.options.isPure ? ["SCALAR", "ARRAY", "HASH"] : []) {
      const contents = named.slot(slot);
      if (contents === undefined || (slot === "SCALAR" && named.value === undefined)) continue;
      const index = this.repairs.push("") - 1;
      const place = { path: `${literal}{${slot}}`, depth: 0, margin: this.aligned("", literal.length + 3) };
      this.repairs[index] = `${literal} = ${this.write(contents, place)}`;
    }
    return literal;
  }

  private reference(referent: Referent, place: Place): string {
    this.freeze(referent);
    const sighting = this.seen.get(referent);
    if (sighting !== undefined) return this.repeated(referent, sighting.path, place);
    const { isPure, shownDepth, allowedDepth } = this.options;
    const path = place.path.replace(/^[@%]/, "\\$&").replace(referent instanceof Code ? /^\*/ : /^$/, "\\&");
    if (!isPure && shownDepth > 0 && place.depth >= shownDepth) {
      this.seen.set(referent, { path, isClosed: false });
      return `'${toText(referent)}'`;
    }
    if (allowedDepth > 0 && place.depth >= allowedDepth) fail(`Recursion limit of ${allowedDepth} exceeded`);
    return this.noting(referent, path, () => this.blessed(referent, { ...place, depth: place.depth + 1 }));
  }

  private freeze(referent: Referent): void {
    const { freezer } = this.options;
    if (freezer === "" || referent.stash === undefined || findMethod(referent.stash, freezer) === undefined) return;
    const outcome = evaluate({ kind: "block", text: undefined }, VOID, () => void methodVoid(referent, freezer));
    if (outcome instanceof PerlException) warn(["WARNING(Freezer method call failed): ", outcome.value]);
  }

  private repeated(referent: Referent, earlier: string, { path, depth }: Place): string {
    if (this.options.isPure && depth > 0) {
      this.repairs.push(`${path} = ${earlier}`);
      return referent instanceof PerlHash ? "{}" : referent instanceof PerlArray ? "[]" : "do{my $o}";
    }
    if (!/^[@%]/.test(path)) return earlier;
    return earlier.startsWith(`\\${path[0]}`) ? earlier.slice(1) : `${path[0]}{${earlier}}`;
  }

  private blessed(referent: Referent, place: Place): string {
    const className = referent.stash?.name;
    if (className === undefined || (className === "Regexp" && referent instanceof Regexp))
      return this.contents(referent, place);
    const { bless, toaster } = this.options;
    const contents = this.contents(referent, { ...place, margin: this.aligned(place.margin, bless.length + 2) });
    return `${bless}( ${contents}, ${classLiteral(className)} )${toaster && `->${toaster}()`}`;
  }

  private contents(referent: Referent, place: Place): string {
    if (referent instanceof PerlArray) return this.array(referent, place);
    if (referent instanceof PerlHash) return this.hash(referent, place);
    if (referent instanceof Code) return this.code(referent, place);
    if (referent instanceof Regexp) return patternLiteral(referent.ownString());
    if (referent instanceof Glob) return `\\${this.glob(referent)}`;
    if (!(referent instanceof ScalarReference) || referent.typeName === "LVALUE") {
      warn(`cannot handle ref type ${TYPE_NUMBERS[referent.typeName]}`);
      return "";
    }
    const isGlob = referent.typeName === "GLOB";
    const target = this.write(referent.target, { ...place, path: `${isGlob ? "*" : "$"}{${place.path}}` });
    return referent.stash === undefined || isGlob ? `\\${target}` : `do{\\(my $o = ${target})}`;
  }

  private newLine({ margin, depth }: Place, outward: number = 0): string {
    return this.options.lineBreak + margin + this.options.step.repeat(depth - outward);
  }

  private enclose(brackets: string, members: readonly string[], place: Place): string {
    if (members.length === 0) return brackets;
    const start = this.newLine(place);
    const last = this.options.trailingComma && this.options.indent > 0 ? "," : "";
    return brackets[0] + start + members.join(`,${start}`) + last + this.newLine(place, 1) + brackets[1];
  }

  private array(array: PerlArray, place: Place): string {
    const { depth, margin } = place;
    const base = subscriptable(place.path);
    const members: string[] = [];
    for (let index = 0, length = array.length; index < length; index++) {
      const item = array.magic === undefined ? array.items[array.start + index] : array.get(index);
      const label = this.options.indent >= 3 ? `#${index}${this.newLine(place)}` : "";
      members.push(label + this.write(item, { path: `${base}[${index}]`, depth, margin }));
    }
    return this.enclose(place.path.startsWith("@") ? "()" : "[]", members, place);
  }

  private keysOf(hash: PerlHash): Value[] {
    const { order } = this.options;
    if (!(order instanceof Code)) return isTrue(order) ? sort(hash.keys()) : hash.keys();
    const chosen = call(order, hash);
    if (chosen instanceof PerlArray) return chosen.values();
    warn("Sortkeys subroutine did not return ARRAYREF");
    return [];
  }

  private hash(hash: PerlHash, place: Place): string {
    const { quotesKeys, printable, pair } = this.options;
    const base = subscriptable(place.path);
    const members: string[] = [];
    for (const key of this.keysOf(hash)) {
      const literal = keyLiteral(key, quotesKeys, printable);
      const margin = this.aligned(place.margin, literal.length + 4);
      const item = hash.has(key) ? hash.argument(key) : undefined;
      members.push(literal + pair + this.write(item, { path: `${base}{${literal}}`, depth: place.depth, margin }));
    }
    return this.enclose(place.path.startsWith("%") ? "()" : "{}", members, place);
  }

  private code(code: Code, place: Place): string {
    if (this.options.deparses) {
      requireModule("B::Deparse");
      const body = toText(method(method("B::Deparse", "new"), "coderef2text", code));
      return `sub ${body.split("\n").join(this.newLine(place, 1))}`;
    }
    if (this.options.isPure) warn("Encountered CODE ref, using dummy placeholder");
    return 'sub { "DUMMY" }';
  }
}
