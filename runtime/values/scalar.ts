/** Scalar variables, and references to them. */
import { fail } from "../control/errors.js";
import { noteMisses, type Keyed } from "../control/missed-elements.js";
import { Glob, GlobValue } from "../symbols/glob.js";
import { PerlArray } from "./array.js";
import { blankList, LONGEST_LITERAL } from "./blank-list.js";
import { Counted, detailsOf, Referent, RELEASED } from "./counted.js";
import { arrayOf, globOf, hashOf, scalarOf } from "./dereference.js";
import { PerlHash } from "./hash.js";
import { immortal, isImmortal } from "./immortals.js";
import { discard, hold, release, releaseReplaced, retain, temporary } from "./lifetime.js";
import { destructors, passTemporaries } from "./passed.js";
import { numeric, PatternString } from "./remembered.js";
import { toList, VersionString, type Item, type PerlString, type Result, type Value } from "./value.js";

/** Takes over reading and writing: tied scalars, special variables, and stand-ins such as an lvalue `substr`. */
export interface ScalarMagic {
  get(scalar: Scalar): Value;
  set(scalar: Scalar, value: Value): void;
  /** Replaces what `local` does, which is to put the old value back later. Returns the undoing. */
  localize?(scalar: Scalar): () => void;
  /** For what stands for a missing element: that element, once it exists. */
  existing?(): Scalar | undefined;
  /** The object of a `tie`, which the magic has retained. */
  readonly tiedTo?: Value;
  /** What `ref` says of a reference to the scalar, if not `SCALAR`. */
  readonly typeName?: string;
}

/** What few scalars need. */
export class ScalarTraits {
  magic: ScalarMagic | undefined = undefined;
  reference: ScalarReference | undefined = undefined;
  readOnly = false;
  weak = false;
  /** `pos`, as an offset in the JavaScript text. */
  position: number | undefined = undefined;
  /** Whether the match that set `position` was empty. */
  afterEmptyMatch = false;
}

export function failReadOnly(): never {
  return fail("Modification of a read-only value attempted");
}

export class Scalar extends Counted {
  declare readonly isVariable: true;
  /** The value without magic. It is retained, unless it is weak. */
  declare stored: Value;
  declare traits: ScalarTraits | undefined;

  /** Takes over a count on `stored` from the caller. `newScalar` is the usual way to make one. */
  constructor(stored: Value, count: number) {
    super();
    this.count = count;
    this.stored = stored;
    this.traits = undefined;
  }

  get value(): Value {
    // Short enough for V8 to inline wherever it is used.
    return this.traits === undefined ? this.stored : this.valueInGeneral();
  }

  private valueInGeneral(): Value {
    const magic = this.traits?.magic;
    return magic === undefined ? this.stored : magic.get(this);
  }

  /** The value for arithmetic, which the variable remembers. */
  get numeric(): Value {
    const value = this.stored;
    return typeof value === "number" && value < 1e15 && value > -1e15 && this.traits === undefined
      ? value
      : this.numericInGeneral();
  }

  private numericInGeneral(): Value {
    return this.traits?.magic === undefined ? (this.stored = numeric(this.stored)) : this.valueInGeneral();
  }

  set(value: Value): this {
    if (this.traits === undefined && typeof value !== "object" && typeof this.stored !== "object") this.stored = value;
    else this.setInGeneral(value);
    return this;
  }

  private setInGeneral(value: Value): void {
    const traits = this.traits;
    if (traits !== undefined) {
      // Perl does not look at the assignment of a variable to itself, and most truths are its own two.
      if (traits.readOnly)
        return typeof value === "boolean" && value === this.stored && isImmortal(this) ? undefined : failReadOnly();
      traits.position = undefined;
      if (traits.magic !== undefined) return traits.magic.set(this, value);
      if (traits.weak) this.clearWeak();
    }
    this.store(value);
  }

  /** `$x = $x`, which only magic notices. */
  reassign(): this {
    return this.traits?.magic === undefined ? this : this.set(this.value);
  }

  /** Writes past any magic. */
  store(value: Value): void {
    const old = this.stored;
    retain(value);
    this.stored = value;
    if (typeof old === "object" && this.count < RELEASED / 2) releaseReplaced(old, value);
  }

  ensureTraits(): ScalarTraits {
    return (this.traits ??= new ScalarTraits());
  }

  /** `@$x`, made if `$x` is undefined. */
  array(): PerlArray {
    const value = this.value;
    return arrayOf(value === undefined ? this.vivify("@") : value);
  }

  /** `%$x`, made if `$x` is undefined. */
  hash(): PerlHash {
    const value = this.value;
    return hashOf(value === undefined ? this.vivify("%") : value);
  }

  private vivify(sigil: "@" | "%"): Value {
    return this.set(sigil === "@" ? new PerlArray([]) : new PerlHash()).value;
  }

  /** `$$x`, made if `$x` is undefined. */
  scalar(): Scalar {
    const value = this.value;
    return scalarOf(value === undefined ? this.set(newScalar(undefined).reference()).value : value);
  }

  /** `\$x`. A scalar has one reference object, so that references compare by identity. */
  reference(): ScalarReference {
    return temporary((this.ensureTraits().reference ??= new ScalarReference(this)));
  }

  /** Together, the direct holders of a scalar hold one count on its reference object. */
  retain(): void {
    if (this.count++ === 0 && this.traits?.reference !== undefined) this.traits.reference.count++;
  }

  override dispose(toLower: Counted[]): void {
    const traits = this.traits;
    if (traits === undefined) {
      if (typeof this.stored === "object") toLower.push(this.stored);
    } else if (traits.reference === undefined) {
      this.disposeContents(toLower);
    } else {
      this.count = 0;
      toLower.push(traits.reference);
    }
  }

  disposeContents(toLower: Counted[]): void {
    const { magic, weak } = this.ensureTraits();
    this.count = RELEASED;
    if (magic?.tiedTo instanceof Counted) toLower.push(magic.tiedTo);
    if (weak && this.stored instanceof Referent) this.stored.details?.weakHolders?.delete(this);
    else if (this.stored instanceof Counted) toLower.push(this.stored);
  }

  weaken(): void {
    const target = this.stored;
    if (!(target instanceof Referent) || this.traits?.weak) return;
    if (this.traits?.readOnly) failReadOnly();
    this.ensureTraits().weak = true;
    (detailsOf(target).weakHolders ??= new Set()).add(this);
    release(target);
  }

  unweaken(): void {
    if (!this.traits?.weak) return;
    const target = this.stored;
    this.clearWeak();
    this.store(target);
  }

  clearWeak(): void {
    if (this.stored instanceof Referent) this.stored.details?.weakHolders?.delete(this);
    this.ensureTraits().weak = false;
    this.stored = undefined;
  }

  /** The glob that `open $x` uses, made and named after the variable if `$x` is undefined. */
  handle(name: string): Value {
    const value = this.value;
    return value === undefined ? this.set(Glob.anonymous(name)).value : value;
  }

  /** `*$x`. */
  glob(): Glob {
    return globOf(this.value);
  }
}

Object.defineProperty(Scalar.prototype, "isVariable", { value: true });

export class ScalarReference extends Referent {
  declare readonly target: Scalar;

  constructor(target: Scalar) {
    super();
    this.count = target.count > 0 ? 1 : 0;
    this.stash = undefined;
    this.details = undefined;
    this.target = target;
  }

  override get typeName(): string {
    const { stored, traits } = this.target;
    if (stored instanceof Referent) return "REF";
    if (stored instanceof GlobValue) return "GLOB";
    if ((traits?.magic?.existing?.()?.stored ?? stored) instanceof PatternString) return "REGEXP";
    return stored instanceof VersionString ? "VSTRING" : (traits?.magic?.typeName ?? "SCALAR");
  }

  override ownString(): PerlString | undefined {
    return this.target.stored instanceof PatternString ? this.target.stored.string : undefined;
  }

  override dispose(toLower: Counted[]): void {
    this.target.disposeContents(toLower);
  }
}

/** A scalar that nothing holds yet. */
export function newScalar(value: Value): Scalar {
  retain(value);
  return new Scalar(value, 0);
}

export function magicScalar(magic: ScalarMagic): Scalar {
  const scalar = new Scalar(undefined, 0);
  scalar.ensureTraits().magic = magic;
  return scalar;
}

/** A literal, where it can be aliased. */
export function readOnly(value: Value): Scalar {
  const scalar = newScalar(value);
  scalar.ensureTraits().readOnly = true;
  return scalar;
}

/** What a constant sub returns, where it can be aliased. */
export function readOnlyList(result: Result): Scalar[] {
  return toList(result).map((value) => (value === undefined ? immortal(value) : readOnly(value)));
}

export function valueOf(item: Item): Value {
  return typeof item === "object" && item.isVariable ? item.value : item;
}

export function numericOf(item: Item): Value {
  return typeof item === "object" && item.isVariable ? item.numeric : item;
}

/** From an index on. `owner` is the container that has the items. */
export function valuesOf(items: readonly Item[], from: number = 0, owner?: Keyed): Value[] {
  if (items.length - from > LONGEST_LITERAL) return copyOfMany(items, from, owner);
  const values = blankList<Value>(Math.max(0, items.length - from));
  let misses = false;
  for (let index = 0; index < values.length; index++)
    if ((values[index] = valueOf(items[from + index])) === undefined) misses = true;
  if (misses) noteMisses(owner, values);
  return values;
}

/** A copy in one piece needs no write barriers, and few items are variables. */
function copyOfMany(items: readonly Item[], from: number, owner: Keyed | undefined): Value[] {
  const copy = items.slice(from);
  let misses = false;
  for (let index = 0; index < copy.length; index++) {
    const item = copy[index];
    if (typeof item === "object" && item.isVariable) misses = (copy[index] = item.value) === undefined || misses;
    // A hole must not become a missing element of another array.
    else if (item === undefined) [copy[index], misses] = [undefined, true];
  }
  if (misses) noteMisses(owner, copy);
  // No variable is left.
  return copy as Value[];
}

/** The variable that an item aliases, or a temporary one that holds its value. */
export function scalarFor(item: Item): Scalar {
  const passed = destructors.exist === true && typeof item === "object" ? passTemporaries([item])[0] : item;
  return typeof passed === "object" && passed.isVariable ? passed : temporary(newScalar(passed));
}

/** The value of an item that a container lets go of, alive until the end of the statement. */
export function takeValue(item: Item): Value {
  if (typeof item !== "object") return item;
  const value = item.isVariable ? hold(item.value) : item;
  if (item.isVariable) release(item);
  else discard(item);
  return value;
}
