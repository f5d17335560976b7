/** Globs: the named homes of package variables, subs and handles. */
import { currentSite } from "../control/sites.js";
import { isHandle, type Handle } from "../control/upper-layers.js";
import { warnIf } from "../control/warnings.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Boxed, Counted, Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { discard, temporary } from "../values/lifetime.js";
import { magicScalar, Scalar, ScalarReference } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { argumentsSlot, currentArguments, replaceArguments } from "./arguments-glob.js";
import { invalidateMethods } from "./methods.js";
import { qualify, splitName } from "./names.js";
import { warnRedefinition } from "./redefinition.js";
import { findStash, forgetStashNames, globsByFullName, noteHandleName, stashNamed } from "./stash.js";

/** The variables of a glob. `*a = *b` makes two globs share them. */
export class Slots extends Counted {
  scalar: Scalar = new Scalar(undefined, 1);
  array: PerlArray | undefined = undefined;
  hash: PerlHash | undefined = undefined;
  code: Code | undefined = undefined;
  io: Handle | undefined = undefined;
  format: Referent | undefined = undefined;

  constructor(readonly owner: Glob) {
    super();
    this.count = 1;
  }

  override dispose(toLower: Counted[]): void {
    for (const slot of [this.io, this.code, this.hash, this.array, this.scalar])
      if (slot !== undefined) toLower.push(slot);
  }
}

/** A reference to the scalar that stands for a glob is a reference to that glob. */
const globsByAlias = new WeakMap<Scalar, Glob>();

function held<Thing extends Counted>(thing: Thing): Thing {
  thing.count++;
  return thing;
}

/** As a value, a reference to the glob. */
export class Glob extends Referent {
  slots: Slots;
  /** The sigils that another package has assigned to, which `strict vars` then allows and which override keywords. */
  imported = "";
  private alias: Scalar | undefined = undefined;

  constructor(
    readonly packageName: string,
    readonly shortName: string,
    shared?: Slots,
  ) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    this.slots = shared === undefined ? new Slots(this) : held(shared);
  }

  /** One that is in no symbol table, and that nothing holds yet. */
  static anonymous(shortName: string): Glob {
    return new Glob(currentSite().package, shortName);
  }

  /** The home of a lexical sub, which has no package. */
  static lexical(name: string): Glob {
    return new Glob("", name);
  }

  override get typeName(): string {
    return "GLOB";
  }

  get name(): string {
    return this.packageName === "" ? this.shortName : `${this.packageName}::${this.shortName}`;
  }

  /** The name of the glob that its slots were made for. */
  get effectiveName(): string {
    return this.slots.owner.name;
  }

  get scalar(): Scalar {
    return this.slots.scalar;
  }

  /** The value of its scalar. */
  get value(): Value {
    return this.slots.scalar.value;
  }

  /** Assigns to its scalar. */
  set(value: Value): Scalar {
    return this.slots.scalar.set(value);
  }

  get array(): PerlArray {
    return this.slots.array ?? this.missingArray();
  }

  /** The slot of `@_` stays empty, so that a glob that is aliased to it finds the arguments of the running sub. */
  private missingArray(): PerlArray {
    return this.hasArguments ? currentArguments() : this.setArray(new PerlArray([]));
  }

  /** Whether it is `*_`. */
  get hasArguments(): boolean {
    return this.slots.owner.shortName === "_" && this.slots.owner.packageName === "main";
  }

  get hash(): PerlHash {
    return (this.slots.hash ??= this.shortName.endsWith("::")
      ? stashNamed(this.name.slice(0, -2)).hash
      : held(new PerlHash()));
  }

  get code(): Code | undefined {
    return this.slots.code;
  }

  override get directCode(): Code | undefined {
    return this.slots.code;
  }

  get io(): Handle | undefined {
    return this.slots.io;
  }

  /** `\&name`, which declares the sub. */
  ensureCode(): Code {
    if (this.slots.code !== undefined) return this.slots.code;
    const stub = new Code(undefined);
    stub.namingGlob = this;
    this.setCode(stub);
    return stub;
  }

  setScalar(scalar: Scalar): void {
    scalar.retain();
    discard(this.slots.scalar);
    this.slots.scalar = scalar;
  }

  setArray(array: PerlArray): PerlArray {
    if (this.shortName === "ISA") {
      array.ensureTraits().inheritance = this.packageName;
      invalidateMethods();
    }
    const old = this.slots.array;
    this.slots.array = held(array.own());
    discard(old);
    return array;
  }

  setHash(hash: PerlHash): void {
    const old = this.slots.hash;
    this.slots.hash = held(hash);
    discard(old);
    if (this.shortName.endsWith("::")) forgetStashNames();
  }

  setCode(code: Code | undefined): void {
    const old = this.slots.code;
    this.slots.code = code && held(code);
    discard(old);
    if (this.packageName !== "") invalidateMethods();
  }

  setIo(handle: Handle): void {
    const old = this.slots.io;
    this.slots.io = held(handle);
    noteHandleName(this.shortName);
    discard(old);
  }

  /** Takes over a count on the new slots, and hands back the one on the old. */
  swapSlots(slots: Slots): Slots {
    const old = this.slots;
    this.slots = slots;
    if (slots.io !== undefined) noteHandleName(this.shortName);
    if (this.shortName === "ISA" && slots.array !== undefined)
      slots.array.ensureTraits().inheritance = this.packageName;
    if (this.shortName.endsWith("::")) forgetStashNames();
    else if (old.code !== slots.code || this.shortName === "ISA") invalidateMethods();
    return old;
  }

  /** `*name = value`: a reference fills one slot, and a glob or a name shares all of them. */
  assign(value: Value): this {
    if (value === undefined) {
      warnIf("misc", "Undefined value assigned to typeglob");
    } else if (value instanceof ScalarReference && value.target.stored instanceof GlobValue) {
      this.assign(value.target.stored);
    } else if (value instanceof Referent && !(value instanceof Glob)) {
      this.fillSlot(value);
    } else {
      const source = value instanceof Glob ? value : value instanceof GlobValue ? value.glob : globNamed(toText(value));
      discard(this.swapSlots(held(source.slots)));
      this.noteImport("$@%&");
    }
    return this;
  }

  private fillSlot(referent: Referent): void {
    if (referent instanceof Code) {
      if (this.code !== undefined && this.code !== referent) warnRedefinition(this.name, this.code, referent);
      this.setCode(referent);
      this.noteImport("&");
    } else if (referent instanceof PerlArray) {
      if (this.hasArguments) replaceArguments(referent);
      else this.setArray(referent);
      this.noteImport("@");
    } else if (referent instanceof PerlHash) {
      this.setHash(referent);
      this.noteImport("%");
    } else if (isHandle(referent)) {
      this.setIo(referent);
    } else if (referent.typeName === "FORMAT") {
      this.slots.format = referent;
    } else {
      this.setScalar(referent instanceof ScalarReference ? referent.target : (referent.asScalar() ?? this.scalar));
      this.noteImport("$");
    }
  }

  private noteImport(sigils: string): void {
    if (currentSite().package !== this.packageName) this.markImported(sigils);
  }

  markImported(sigils: string): void {
    for (const sigil of sigils) if (!this.imported.includes(sigil)) this.imported += sigil;
  }

  /** `undef *name`. */
  undefine(): void {
    if (this.name === "main::_") replaceArguments(undefined);
    discard(this.swapSlots(new Slots(this)));
  }

  /** `*name` as a value. */
  copy(): GlobValue {
    return temporary(new GlobValue(new Glob(this.packageName, this.shortName, this.slots)));
  }

  /** `*name` where a list aliases it, and `${\*name}`. */
  override asScalar(): Scalar {
    this.alias ??= magicScalar({
      get: () => this.copy(),
      set: (_, value) => void this.assign(value),
      typeName: "GLOB",
    });
    globsByAlias.set(this.alias, this);
    return this.alias;
  }

  /** `*name{CODE}`. */
  slot(name: Value): Value {
    const { array, hash, code, io, format } = this.slots;
    switch (toText(name)) {
      case "SCALAR":
        return globsByAlias.get(this.scalar) ?? this.scalar.reference();
      case "ARRAY":
        return this.hasArguments ? argumentsSlot() : array;
      case "HASH":
        return this.shortName.endsWith("::") ? this.hash : hash;
      case "CODE":
        return code;
      case "IO":
      case "FILEHANDLE":
        return io;
      case "FORMAT":
        return format;
      case "GLOB":
        return this;
      case "NAME":
        return fromText(this.shortName);
      case "PACKAGE":
        return fromText(this.packageName);
      default:
        return undefined;
    }
  }

  override dispose(toLower: Counted[]): void {
    toLower.push(this.slots);
  }
}

/** A glob itself as a value, as in `my $handle = *STDOUT`. */
export class GlobValue extends Boxed {
  constructor(readonly glob: Glob) {
    super();
    this.count = 0;
    glob.count++;
  }

  override dispose(toLower: Counted[]): void {
    toLower.push(this.glob);
  }
}

/** The glob with this qualified name, made if there is none. */
export function glob(qualifiedName: string): Glob {
  const [packageName, shortName] = splitName(qualifiedName);
  return (findStash(packageName) ?? stashNamed(packageName)).glob(shortName);
}

export function findGlob(qualifiedName: string): Glob | undefined {
  const [packageName, shortName] = splitName(qualifiedName);
  return findStash(packageName)?.findGlob(shortName);
}

/** The glob that a string names in the current package, as in `*{"name"}`. */
export function globNamed(name: string): Glob {
  let found = globsByFullName.get(name);
  if (found === undefined) {
    found = glob(qualify(name, currentSite().package));
    if (name.includes("::")) globsByFullName.set(name, found);
  }
  return found;
}
