/** Aliasing by reference. The left side of `\$x = \$y` is a stand-in, which makes the alias when it is assigned to. */
import { fail } from "../control/errors.js";
import { Glob } from "../symbols/glob.js";
import { PerlArray } from "../values/array.js";
import { Code, type Container } from "../values/code.js";
import { Referent, type Counted } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { discard, retainItem, temporary } from "../values/lifetime.js";
import { magicScalar, Scalar, ScalarReference } from "../values/scalar.js";
import { flatten, type ListOf, type Value } from "../values/value.js";

function referent(value: Value): Referent {
  return value instanceof Referent ? value : fail("Assigned value is not a reference");
}

function scalarBehind(value: Value): Scalar {
  const target = value instanceof ScalarReference ? value.target : referent(value).asScalar();
  return target ?? fail("Assigned value is not a SCALAR reference");
}

function arrayBehind(value: Value): PerlArray {
  const target = referent(value);
  return target instanceof PerlArray ? target : fail("Assigned value is not an ARRAY reference");
}

function hashBehind(value: Value): PerlHash {
  const target = referent(value);
  return target instanceof PerlHash ? target : fail("Assigned value is not a HASH reference");
}

function codeBehind(value: Value): Code {
  const target = referent(value);
  return target instanceof Code ? target : fail("Assigned value is not a CODE reference");
}

function standIn(alias: (reference: Value) => void): Scalar {
  let assigned: Value;
  return magicScalar({ get: () => assigned, set: (_, reference) => alias((assigned = reference)) });
}

/** What each lexical that has been aliased stands for. */
const aliases = new WeakMap<Container, Container>();

/** The variable that a lexical's name leads to now. */
export function aliased<Variable extends Container>(declared: Variable): Variable {
  // `aliasLexical` stores only variables of the same kind.
  return (aliases.get(declared) as Variable | undefined) ?? declared;
}

/** The declared variable holds the other for as long as its block, or a closure, holds that. */
function rebind(declared: Container, target: Container): void {
  const old = aliases.get(declared);
  if (old === undefined) {
    const dispose = declared.dispose.bind(declared);
    declared.dispose = (toLower: Counted[]): void => {
      dispose(toLower);
      if (aliased(declared) !== declared) toLower.push(aliased(declared));
    };
  }
  if (target !== declared) retainItem(target);
  aliases.set(declared, target);
  if (old !== declared) discard(old);
}

/** `\my $x`, `\@lexical` and `\%lexical`. */
export function aliasLexical(declared: Container): Scalar {
  const behind = declared instanceof Scalar ? scalarBehind : declared instanceof PerlArray ? arrayBehind : hashBehind;
  return standIn((reference) => rebind(declared, behind(reference)));
}

/** `\$name`, `\@name` and `\%name`. */
export function aliasGlobal(glob: Glob, sigil: "$" | "@" | "%"): Scalar {
  return standIn((reference) => {
    if (sigil === "$") glob.setScalar(scalarBehind(reference));
    else if (sigil === "@") glob.setArray(arrayBehind(reference));
    else glob.setHash(hashBehind(reference));
  });
}

/** `\&name`, by its glob or by the variable of a lexical sub. */
export function aliasSub(home: Glob | Scalar): Scalar {
  return standIn((reference) => {
    if (home instanceof Glob) home.setCode(codeBehind(reference));
    else home.set(codeBehind(reference));
  });
}

/** `\$array[0]` and `\$hash{key}`. */
export function aliasElement(container: PerlArray | PerlHash, key: Value): Scalar {
  return standIn((reference) => {
    const scalar = scalarBehind(reference);
    if (container.magic !== undefined) container.set(key, scalar.value);
    else discard(container.swapElement(key, scalar));
  });
}

/** `\@hash{...}`. */
export function aliasSlice(container: PerlArray | PerlHash, ...keys: ListOf<Value>): Scalar[] {
  return flatten(keys).map((key) => aliasElement(container, key));
}

class ElementAliases extends PerlArray {
  constructor(private readonly array: PerlArray) {
    super([]);
  }

  override assign(...list: ListOf<Value>): this {
    super.assign(flatten(list));
    this.array.assign();
    this.values().forEach((reference, index) => aliasElement(this.array, index).set(reference));
    return this;
  }
}

/** `\(@array)`, which takes all the references that are left. */
export function aliasElements(array: PerlArray): PerlArray {
  return temporary(new ElementAliases(array));
}
