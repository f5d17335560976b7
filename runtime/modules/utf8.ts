/** The `utf8::` functions, which perl always has, and the pragmas `utf8` and `bytes`. */
import { fail } from "../control/errors.js";
import { compiling, HINT_BYTES, HINT_UTF8 } from "../control/hints.js";
import { glob } from "../symbols/glob.js";
import { internalBytes } from "../text/characters.js";
import { index, rindex } from "../text/search.js";
import { substr, substrReplace } from "../text/substr.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isTrue, isWide, toInteger, toPerlString, toText } from "../values/coerce.js";
import type { Scalar } from "../values/scalar.js";
import { decodeExtendedUtf8, encodeUtf8, isAscii, isWellFormed } from "../values/utf8.js";
import { Dual, type PerlString, type Value } from "../values/value.js";
import { hasWideCharacter, WideString, withFlag } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";

const ENTRY = "subroutine entry";

/** The characters stay, so this is no assignment: it works on a constant, and keeps `pos` and a dual value's number. */
function changeFlag(variable: Scalar, old: Value, string: PerlString): void {
  if (variable.traits?.magic === undefined) variable.store(old instanceof Dual ? new Dual(old.number, string) : string);
  else if (variable.traits.magic.tiedTo !== undefined) variable.set(string);
}

function upgrade(args: PerlArray): Value {
  const value = args.get(0);
  const text = toText(value, ENTRY);
  if (!isWide(value)) changeFlag(args.element(0), value, new WideString(text));
  return encodeUtf8(text).length;
}

function downgrade(args: PerlArray): Value {
  const value = args.get(0);
  if (!isWide(value)) return true;
  const text = toText(value);
  if (hasWideCharacter(text)) return isTrue(args.get(1)) ? false : fail(`Wide character in ${ENTRY}`);
  changeFlag(args.element(0), value, text);
  return true;
}

function encode(args: PerlArray): Value[] {
  args.element(0).set(encodeUtf8(toText(args.get(0), ENTRY)));
  return [];
}

function decode(args: PerlArray): Value {
  const bytes = toText(args.get(0), ENTRY);
  if (hasWideCharacter(bytes)) return false;
  const text = decodeExtendedUtf8(bytes);
  args.element(0).set(text === undefined ? bytes : withFlag(text, !isAscii(text)));
  return text !== undefined;
}

function withUsage(name: string, body: Body, parameters: string = "sv"): Body {
  const most = parameters.split(",").length;
  return (args, want) =>
    args.length < 1 || args.length > most ? fail(`Usage: utf8::${name}(${parameters})`) : body(args, want);
}

export function utf8Functions(): ModuleDefinition {
  const sameCodePoint: Body = (args) => toInteger(args.get(0), ENTRY);
  return {
    subs: {
      is_utf8: withUsage("is_utf8", (args) => isWide(args.get(0))),
      valid: withUsage("valid", (args) => isWellFormed(toText(args.get(0)))),
      upgrade: withUsage("upgrade", upgrade),
      downgrade: withUsage("downgrade", downgrade, "sv, failok=0"),
      encode: withUsage("encode", encode),
      decode: withUsage("decode", decode),
      native_to_unicode: withUsage("native_to_unicode", sameCodePoint),
      unicode_to_native: withUsage("unicode_to_native", sameCodePoint),
    },
  };
}

function hintPragma(name: string, version: string, hint: number, subs?: ModuleDefinition["subs"]): ModuleDefinition {
  return {
    version,
    subs: { ...subs, import: () => (compiling.hints |= hint), unimport: () => (compiling.hints &= ~hint) },
    setUp: () => void glob(`${name}::hint_bits`).set(hint),
  };
}

export function utf8Pragma(): ModuleDefinition {
  return hintPragma("utf8", "1.24", HINT_UTF8);
}

function bytesAt(args: PerlArray, position: number): string {
  return internalBytes(toPerlString(args.get(position)));
}

function optionalThird(args: PerlArray): [] | [Value] {
  return args.length > 2 ? [args.get(2)] : [];
}

function substrOfBytes(args: PerlArray): Value {
  if (args.length < 4) return substr(bytesAt(args, 0), args.get(1), ...optionalThird(args));
  return substrReplace(args.element(0).set(bytesAt(args, 0)), args.get(1), args.get(2), bytesAt(args, 3));
}

export function bytesPragma(): ModuleDefinition {
  return hintPragma("bytes", "1.08", HINT_BYTES, {
    length: ["_", (args) => (args.get(0) === undefined ? undefined : bytesAt(args, 0).length)],
    chr: ["_", (args) => String.fromCharCode(toInteger(args.get(0)) & 0xff)],
    ord: ["_", (args) => bytesAt(args, 0).charCodeAt(0) || 0],
    substr: ["$$;$$", substrOfBytes],
    index: ["$$;$", (args) => index(bytesAt(args, 0), bytesAt(args, 1), ...optionalThird(args))],
    rindex: ["$$;$", (args) => rindex(bytesAt(args, 0), bytesAt(args, 1), ...optionalThird(args))],
  });
}
