/** `tie`, `tied` and `untie`: magic that calls an object's methods. */
import { apart, callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { method as callMethod } from "../control/method-call.js";
import { upper } from "../control/upper-layers.js";
import { warnIf } from "../control/warnings.js";
import { findGlob, Glob, GlobValue } from "../symbols/glob.js";
import { findMethod } from "../symbols/methods.js";
import { findStash } from "../symbols/stash.js";
import { PerlArray, type ArrayMagic } from "../values/array.js";
import type { Container } from "../values/code.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash, type HashMagic } from "../values/hash.js";
import { release, retain } from "../values/lifetime.js";
import { failReadOnly, Scalar, type ScalarMagic } from "../values/scalar.js";
import { flatten, SCALAR, toScalar, VOID, type Item, type ListOf, type Value } from "../values/value.js";

function method(invocant: Value, name: string, ...args: ListOf<Item>): Value {
  return apart(() => callMethod(invocant, name, flatten(args)));
}

function can(object: Value, name: string): boolean {
  return object instanceof Referent && object.stash !== undefined && findMethod(object.stash, name) !== undefined;
}

function tiedScalar(object: Value): ScalarMagic {
  // Inside its own methods, the variable is a plain one.
  let busy = false;
  const guarded = (name: string, ...args: Value[]): Value => {
    busy = true;
    try {
      return method(object, name, args);
    } finally {
      busy = false;
    }
  };
  return {
    tiedTo: object,
    get(scalar: Scalar): Value {
      if (!busy) scalar.store(guarded("FETCH"));
      return scalar.stored;
    },
    set(scalar: Scalar, value: Value): void {
      scalar.store(value);
      if (!busy) guarded("STORE", value);
    },
  };
}

function tiedArray(object: Value): ArrayMagic {
  return {
    tiedTo: object,
    length() {
      const length = toInteger(method(object, "FETCHSIZE"));
      return length < 0 ? fail("FETCHSIZE returned a negative value") : length;
    },
    get: (index) => method(object, "FETCH", index),
    set: (index, value) => void method(object, "STORE", index, value),
    has: (index) => isTrue(method(object, "EXISTS", index)),
    delete: (index) => method(object, "DELETE", index),
    setLength: (length) => void method(object, "STORESIZE", length),
    assign(values) {
      method(object, "CLEAR");
      if (values.length > 0) method(object, "EXTEND", values.length);
      values.forEach((value, index) => method(object, "STORE", index, value));
    },
    push: (values) => void method(object, "PUSH", values),
    unshift: (values) => void method(object, "UNSHIFT", values),
    pop: () => method(object, "POP"),
    shift: () => method(object, "SHIFT"),
    negativeIndexes: () =>
      object instanceof Referent && isTrue(findGlob(`${object.stash?.name}::NEGATIVE_INDICES`)?.value),
  };
}

function tiedHash(object: Value): HashMagic {
  return {
    tiedTo: object,
    get: (key) => method(object, "FETCH", key),
    set: (key, value) => void method(object, "STORE", key, value),
    has: (key) => isTrue(method(object, "EXISTS", key)),
    delete: (key) => method(object, "DELETE", key),
    clear: () => void method(object, "CLEAR"),
    *keys() {
      for (let key = method(object, "FIRSTKEY"); key !== undefined; key = method(object, "NEXTKEY", key)) yield key;
    },
    scalar: () => (can(object, "SCALAR") ? method(object, "SCALAR") : Number(method(object, "FIRSTKEY") !== undefined)),
  };
}

const hashRestorers = new WeakMap<PerlHash, () => void>();
const hiddenItems = new WeakMap<PerlArray, Item[]>();

/** A scalar that holds a glob stands for the glob. */
function subjectOf(variable: Container | Glob): Container | Glob {
  const isAlias = variable instanceof Scalar && variable.traits?.magic?.typeName === "GLOB";
  const value = isAlias ? variable.value : undefined;
  return value instanceof GlobValue ? value.glob : variable;
}

export function tied(variable: Container | Glob): Value {
  const subject = subjectOf(variable);
  if (subject instanceof Glob) return upper.tiedHandle(subject);
  return (subject instanceof Scalar ? subject.traits?.magic : subject.magic)?.tiedTo;
}

/** Any value can name the class, and an empty one means `main`. */
function construct(className: Value, name: string, args: Item[]): Value {
  const isUsual = className instanceof Referent ? className.stash !== undefined : toText(className) !== "";
  if (isUsual && !(className instanceof GlobValue)) return method(className, name, args);
  const text = className instanceof GlobValue ? className.glob.name.replace(/^main::/, "") : toText(className);
  const stash = findStash(text || "main");
  const code = stash && findMethod(stash, name);
  return code === undefined
    ? fail(`Can't locate object method "${name}" via package "${text || "main"}"`)
    : toScalar(callCode(code, [className, ...args], SCALAR));
}

export function tie(variable: Container | Glob, className: Value, ...list: ListOf<Item>): Value {
  const subject = subjectOf(variable);
  if (subject instanceof Scalar && subject.traits?.readOnly) failReadOnly();
  const kind = subject instanceof Glob ? "HANDLE" : subject instanceof Scalar ? "SCALAR" : subject.typeName;
  const object = construct(className, `TIE${kind}`, flatten(list));
  if (object === subject && kind !== "HANDLE") fail("Self-ties of arrays and hashes are not supported");
  if (subject instanceof Glob) upper.tieHandle(subject, object);
  else tieTo(subject, object);
  return object;
}

export function tieTo(subject: Container, object: Value): void {
  retain(object);
  disconnect(subject);
  if (subject instanceof Scalar) {
    subject.ensureTraits().magic = tiedScalar(object);
  } else if (subject instanceof PerlHash) {
    hashRestorers.set(subject, subject.enchant(tiedHash(object)));
  } else {
    subject.ensureTraits().magic = tiedArray(object);
    hiddenItems.set(subject, subject.items.slice(subject.start));
    subject.items = [];
    subject.start = 0;
  }
}

function disconnect(variable: Container): void {
  const object = tied(variable);
  if (object === undefined) return;
  if (variable instanceof PerlHash) hashRestorers.get(variable)?.();
  else variable.ensureTraits().magic = undefined;
  if (variable instanceof PerlArray) variable.items = hiddenItems.get(variable) ?? [];
  release(object);
}

export function untie(variable: Container | Glob): boolean {
  const subject = subjectOf(variable);
  const object = tied(subject);
  if (object instanceof Referent) {
    const others = object.count - 1;
    const hook = object.stash && findMethod(object.stash, "UNTIE");
    if (hook !== undefined) callCode(hook, [object, others], VOID);
    else if (others > 0) warnIf("untie", `untie attempted while ${others} inner references still exist`);
  }
  if (subject instanceof Glob) upper.tieHandle(subject, undefined);
  else disconnect(subject);
  return true;
}
