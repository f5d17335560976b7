/** `local`, in every form. Each function puts the undoing on the save stack. */
import { currentArguments, localizedArguments, replaceArguments } from "../symbols/arguments-glob.js";
import { Glob, GlobValue, Slots } from "../symbols/glob.js";
import { findMethod, invalidateMethods } from "../symbols/methods.js";
import { warnRedefined } from "../symbols/redefinition.js";
import { forgetStashNames, Stash } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { toIndex, toPerlString, toText } from "../values/coerce.js";
import { Referent, RELEASED } from "../values/counted.js";
import { globOf } from "../values/dereference.js";
import { PerlHash } from "../values/hash.js";
import { free, release, retain, retainItem } from "../values/lifetime.js";
import { Scalar, ScalarReference, type ScalarMagic } from "../values/scalar.js";
import { flatten, type ListOf, type PerlString, type Value } from "../values/value.js";
import { fail } from "./errors.js";
import { onLeave } from "./scope.js";
import { state } from "./state.js";
import { onLeaveWith, saveOperand, takeOperand } from "./undoing.js";
import { isHandle } from "./upper-layers.js";
import { warnUninitialized } from "./warnings.js";

/** Makes a glob's scalar another variable until the block ends. */
export function aliasScalar(glob: Glob, replacement: Scalar): Scalar {
  const { slots } = glob;
  glob.count++;
  saveOperand(slots.scalar);
  onLeaveWith(glob, restoreScalar);
  replacement.retain();
  return (slots.scalar = replacement);
}

/** As in perl, it goes back into the slots that the glob has by then. */
function restoreScalar(): void {
  const glob = takeOperand<Glob>();
  const { slots } = glob;
  const current = slots.scalar;
  slots.scalar = takeOperand<Scalar>();
  releaseVariable(current);
  if (--glob.count === 0) free(glob);
}

/** `release`, with a short cut for the usual variable, whose end only marks it. */
function releaseVariable(variable: Scalar): void {
  if (variable.count === 1 && variable.traits === undefined && typeof variable.stored !== "object")
    variable.count = RELEASED;
  else release(variable);
}

/** `local $name`, or `local $name = value`. A variable with magic stays, and gets its old value back. */
export function local(glob: Glob, ...value: [] | [Value]): Scalar {
  const initial = value.length > 0 ? value[0] : undefined;
  const magic = glob.scalar.traits?.magic;
  if (magic !== undefined && glob.name !== "main::_") return localMagic(glob.scalar, magic, value.length > 0, initial);
  retain(initial);
  return aliasScalar(glob, new Scalar(initial, 0));
}

function localMagic(variable: Scalar, magic: ScalarMagic, isAssigned: boolean, value: Value): Scalar {
  if (magic.localize !== undefined) onLeave(magic.localize(variable));
  else restoreLater(variable.value, (saved) => variable.set(saved));
  return isAssigned || magic.localize === undefined ? variable.set(value) : variable;
}

function restoreLater(value: Value, restore: (value: Value) => unknown): void {
  retain(value);
  onLeave(() => {
    restore(value);
    release(value);
  });
}

/** `local @name`. */
export function localArray(glob: Glob): PerlArray {
  const old = glob.array;
  if (old.magic !== undefined && old.magic.tiedTo === undefined) return old;
  old.count++;
  onLeave(() => {
    const current = glob.array;
    glob.slots.array = old;
    if (old.traits?.inheritance) invalidateMethods();
    release(current);
  });
  return glob.setArray(new PerlArray([]));
}

/** `local @_`. */
export function localArguments(args: PerlArray): PerlArray {
  const { items, start } = args.own();
  args.items = [];
  args.start = 0;
  localizedArguments.add(args);
  onLeave(() => {
    args.assign();
    args.items = items;
    args.start = start;
  });
  return args;
}

/** `local %name`. `%ENV` and `%SIG` stay what they are, and get their old contents back. */
export function localHash(glob: Glob): PerlHash {
  const old = glob.hash;
  if (old.magic !== undefined && old.magic.tiedTo === undefined && !(old.magic instanceof Stash)) {
    const pairs = old.pairs();
    pairs.forEach(retain);
    onLeave(() => {
      old.assign([...pairs]);
      pairs.forEach(release);
    });
    return old.assign();
  }
  old.count++;
  onLeave(() => {
    glob.setHash(old);
    old.count--;
  });
  glob.setHash(new PerlHash());
  return glob.hash;
}

/** `local *name`. */
export function localGlob(glob: Glob): Glob {
  if (glob.name === "main::_") {
    localArguments(currentArguments());
    replaceArguments(undefined);
  }
  const old = glob.swapSlots(new Slots(glob));
  glob.count++;
  onLeave(() => {
    release(glob.swapSlots(old));
    release(glob);
  });
  return glob;
}

/** `local *name = value`. A reference localizes only the slot that it fills. */
export function localGlobAssign(glob: Glob, value: Value): Glob {
  const isGlob =
    value instanceof Glob || (value instanceof ScalarReference && value.target.stored instanceof GlobValue);
  if (!(value instanceof Referent) || isGlob) return localGlob(glob).assign(value);
  if (value instanceof PerlArray && glob.hasArguments && value !== currentArguments())
    localArguments(currentArguments());
  const { slots } = glob;
  const name =
    value instanceof Code
      ? "code"
      : value instanceof PerlArray
        ? "array"
        : value instanceof PerlHash
          ? "hash"
          : isHandle(value)
            ? "io"
            : "scalar";
  saveSlot(slots, name, name === "code" || glob.shortName === "ISA" || glob.shortName.endsWith("::"));
  // A sub that is replaced for a while is not redefined, unless it is a constant.
  if (value instanceof Code && glob.code !== undefined && glob.code !== value) {
    if (glob.code.constant !== undefined) warnRedefined(glob.name, glob.code, value.constant);
    glob.setCode(undefined);
  }
  return glob.assign(value);
}

function saveSlot<Name extends "scalar" | "array" | "hash" | "code" | "io">(
  slots: Slots,
  name: Name,
  affectsMethods: boolean,
): void {
  const old = slots[name];
  retainItem(old);
  slots.count++;
  onLeave(() => {
    const current = slots[name];
    slots[name] = old;
    if (affectsMethods) (name === "hash" ? forgetStashNames : invalidateMethods)();
    release(current);
    release(slots);
  });
}

/** `local $array[key]` and `local $hash{key}`, with or without a value. */
export function localElement(container: PerlArray | PerlHash, key: Value, ...value: [] | [Value]): Scalar {
  const initial = value.length > 0 ? value[0] : undefined;
  if (key === undefined && container instanceof PerlHash) warnOfKey(container, 0);
  return container instanceof PerlHash && container.magic === undefined
    ? localEntry(container, typeof key === "string" ? key : toPerlString(key, "hash element"), initial)
    : localInGeneral(container, key, value.length > 0, initial);
}

/** Perl reads an undefined key twice, and once more if it has no entry. The caller's own reading warns too. */
function warnOfKey(hash: PerlHash, more: number): void {
  for (let count = more + (hash.has("") ? 1 : 2); count > 0; count--) warnUninitialized("hash element");
}

function localInGeneral(container: PerlArray | PerlHash, key: Value, isAssigned: boolean, value: Value): Scalar {
  const fixed = saveElement(container, key);
  const { magic } = container;
  if (magic instanceof Stash) localGlob(magic.glob(toText(fixed)));
  const element = container.element(fixed);
  // `%ENV` and `%SIG` still have the old value.
  const mustClear = magic !== undefined && magic.tiedTo === undefined && !(magic instanceof Stash);
  return isAssigned || mustClear ? element.set(value) : element;
}

/** The same in a hash without magic, where the new variable can simply change places with the old. */
function localEntry(hash: PerlHash, key: PerlString, value: Value): Scalar {
  retain(value);
  const element = new Scalar(value, 1);
  const size = hash.scalar();
  const old = hash.swapElement(key, element);
  const existed = hash.scalar() === size;
  if (existed) saveOperand(typeof old === "object" && old.isVariable ? old : new Scalar(old, 1));
  hash.count++;
  saveOperand(key);
  onLeaveWith(hash, existed ? restoreEntry : removeEntry);
  return element;
}

function restoreEntry(): void {
  const hash = takeOperand<PerlHash>();
  const key = takeOperand<PerlString>();
  release(hash.swapElement(key, takeOperand<Scalar>()));
  release(hash);
}

function removeEntry(): void {
  const hash = takeOperand<PerlHash>();
  hash.delete(takeOperand<PerlString>());
  release(hash);
}

/** `local @hash{...}`. */
export function localSlice(container: PerlArray | PerlHash, ...keys: ListOf<Value>): Scalar[] {
  return flatten(keys).map((key) => localElement(container, key));
}

/** `delete local @hash{...}`. */
export function deleteLocalSlice(container: PerlArray | PerlHash, ...keys: ListOf<Value>): Value[] {
  return flatten(keys).map((key) => deleteLocal(container, key));
}

/** `local $$reference`, which perl allows only for a name. */
export function localTarget(name: Value): Glob {
  if (name === undefined || (name instanceof Referent && !(name instanceof Glob)))
    fail("Can't localize through a reference");
  return globOf(name);
}

/** `delete local $hash{key}`. */
export function deleteLocal(container: PerlArray | PerlHash, key: Value): Value {
  if (key === undefined && container instanceof PerlHash) {
    warnOfKey(container, 1);
    return deleteLocal(container, "");
  }
  const value = container.get(key);
  container.delete(saveElement(container, key));
  return value;
}

/** Arranges for an element to come back, and puts a new one in its place unless there is magic. Returns its key. */
function saveElement(container: PerlArray | PerlHash, written: Value): Value {
  const key = container instanceof PerlArray ? absoluteIndex(container, written) : written;
  const tied = container.magic?.tiedTo;
  const cannotTell =
    tied instanceof Referent &&
    !["EXISTS", "DELETE"].every(
      (name) => tied.stash && (findMethod(tied.stash, name) ?? findMethod(tied.stash, "AUTOLOAD")),
    );
  const existed = cannotTell || container.has(key);
  container.count++;
  if (!existed) {
    onLeave(() => {
      container.delete(key);
      release(container);
    });
  } else if (container.magic === undefined) {
    const old = container.element(key);
    container.swapElement(key, new Scalar(undefined, 1));
    onLeave(() => {
      release(container.swapElement(key, old));
      release(container);
    });
  } else {
    state.saves.push(container);
    if (!(container.magic instanceof Stash)) restoreLater(container.get(key), (saved) => container.set(key, saved));
  }
  return key;
}

function absoluteIndex(array: PerlArray, key: Value): number {
  const index = toIndex(key);
  if (index >= 0 || array.magic?.negativeIndexes?.()) return index;
  return index + array.length >= 0
    ? index + array.length
    : fail(`Modification of non-creatable array value attempted, subscript ${index}`);
}
