/** The special variables that read and write a setting of a handle. */
import { compiling, HINT_LOCALIZE_HASH } from "../control/hints.js";
import type { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { toInteger, toText } from "../values/coerce.js";
import { globOf } from "../values/dereference.js";
import { failReadOnly, magicScalar, type ScalarMagic } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { ensureHandle, handleIn, nameOf } from "./lookup.js";
import { current, lastRead, selectedGlob } from "./selection.js";

/** `$|`. */
export const autoflushMagic: ScalarMagic = {
  get: () => Number(selectedGlob().io?.autoflush ?? false),
  set(_, value) {
    const handle = ensureHandle(selectedGlob());
    handle.autoflush = toInteger(value) !== 0;
    if (handle.autoflush) handle.stream?.flush();
  },
};

/** `$.`. With no handle to ask, it keeps the value that it had. `local` saves which handle that is. */
export const lineNumberMagic: ScalarMagic = {
  get: (scalar) => (scalar.stored = handleIn(lastRead())?.lineNumber ?? scalar.stored),
  set(scalar, value) {
    const handle = handleIn(lastRead());
    scalar.stored = value === undefined ? undefined : toInteger(value);
    if (handle !== undefined && value !== undefined) handle.lineNumber = toInteger(value);
  },
  localize(scalar) {
    const [holder, number] = [current.lastRead, scalar.value];
    return () => {
      current.lastRead = holder;
      scalar.stored = number;
    };
  },
};

/** `${^LAST_FH}`. */
export const lastHandleMagic: ScalarMagic = {
  get() {
    const holder = lastRead();
    return holder && globOf(holder);
  },
  set: () => failReadOnly(),
};

const compilingHints = mainGlob("^H");

/** `${^OPEN}`: the layers for input and for output, with a NUL between them. They are kept in `%^H`. */
export const defaultLayersMagic: ScalarMagic = {
  get() {
    const sides = ["open<", "open>"].map((key) => compilingHints().hash.get(key));
    return sides.every((side) => side === undefined) ? undefined : sides.map((side) => toText(side)).join("\0");
  },
  set(_, value) {
    const hints = compilingHints().hash;
    const sides = toText(value).split("\0");
    compiling.hints |= HINT_LOCALIZE_HASH;
    for (const [index, key] of ["open<", "open>"].entries()) {
      if (value === undefined) hints.delete(key);
      else hints.set(key, sides[index] ?? "");
    }
  },
};

function initialFormatSetting(name: string): Value {
  if (name === "~" || name === "^") return fromText(nameOf(selectedGlob()) + (name === "^" ? "_TOP" : ""));
  return name === "=" ? 60 : 0;
}

/** Sets up the scalar of `$%`, `$=`, `$-`, `$~` or `$^`. */
export function prepareFormatVariable(glob: Glob): void {
  const name = glob.shortName;
  const magic: ScalarMagic = {
    get: () => selectedGlob().io?.formatSettings?.get(name) ?? initialFormatSetting(name),
    set(_, value) {
      const setting = name === "~" || name === "^" ? fromText(toText(value)) : Math.max(0, toInteger(value));
      (ensureHandle(selectedGlob()).formatSettings ??= new Map()).set(name, setting);
    },
  };
  glob.setScalar(magicScalar(magic));
}
