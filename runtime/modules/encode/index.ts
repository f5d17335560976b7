/** Encode, and the objects that stand for its encodings. */
import { fail } from "../../control/errors.js";
import { method } from "../../control/method-call.js";
import { requireModule } from "../../units/require.js";
import { glob } from "../../symbols/glob.js";
import { stashNamed } from "../../symbols/stash.js";
import { internalBytes } from "../../text/characters.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { isNumber, isTrue, isWide, toPerlString, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { hashOf } from "../../values/dereference.js";
import { newHash, type PerlHash } from "../../values/hash.js";
import { asCreated } from "../../values/remembered.js";
import { scalarFor, type Scalar } from "../../values/scalar.js";
import { decodeUnchecked, encodeUtf8, isWellFormed } from "../../values/utf8.js";
import type { Result, Value } from "../../values/value.js";
import { hasWideCharacter, WideString, withFlag } from "../../values/wide-string.js";
import type { ModuleDefinition } from "../definition.js";
import { defineAlias, findByAlias, loadEncodingModule } from "./aliases.js";
import { Check, CHECK_FLAGS, FALLBACKS, ONLY_PRAGMA_WARNINGS, type Codec } from "../../text/encodings/check.js";
import { allCodecs, findCodec } from "../../text/encodings/codecs.js";

type Direction = "encode" | "decode";

/** `%Encode::Encoding`: the objects by name, a program's own among them. */
function definedEncodings(): PerlHash {
  return glob("Encode::Encoding").hash;
}

const codecsOfObjects = new WeakMap<Referent, Codec>();

function objectFor(codec: Codec): Value {
  if (!definedEncodings().has(codec.name)) {
    const object = newHash("Name", codec.name);
    object.stash = stashNamed(codec.className);
    codecsOfObjects.set(object, codec);
    definedEncodings().set(codec.name, object);
  }
  return definedEncodings().get(codec.name);
}

function definedEncoding(name: string): Value {
  const key = definedEncodings().has(name)
    ? name
    : definedEncodings()
        .keys()
        .find((known) => toText(known).toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : definedEncodings().get(key);
}

/** For the `:encoding` layer. */
export function codecNamed(name: string): Codec | undefined {
  return findCodec(name) ?? codecOf(findByAlias(name, findEncoding));
}

function findEncoding(name: Value): Value {
  if (name === undefined || (name instanceof Referent && name.stash !== undefined)) return name;
  const text = toText(name);
  const found = definedEncoding(text) ?? findByAlias(text, findEncoding);
  if (found !== undefined) return found;
  const codec = findCodec(text);
  if (codec !== undefined) return objectFor(codec);
  return loadEncodingModule(text) ? definedEncoding(text) : undefined;
}

function requireEncoding(name: Value): Value {
  if (name === undefined) fail("Encoding name should not be undef");
  return findEncoding(name) ?? fail(`Unknown encoding '${toText(name)}'`);
}

function codecOf(object: Value): Codec | undefined {
  return object instanceof Referent ? codecsOfObjects.get(object) : undefined;
}

function convert(direction: Direction, encoding: Value, source: Scalar, mode: Value): Value {
  const codec = codecOf(encoding);
  if (codec === undefined) return method(encoding, direction, source, mode ?? 0);
  const value = source.value;
  if (value === undefined) return undefined;
  const input = toText(value);
  if (direction === "decode" && hasWideCharacter(input)) fail("Wide character");
  const check = new Check(mode);
  const [output, rest] = codec[direction](input, check);
  if (check.consumesSource && !source.traits?.readOnly)
    source.set(withFlag(rest, direction === "encode" && isWide(value)));
  return direction === "decode" ? new WideString(output) : output;
}

/** The arguments are the encoding, the string and the CHECK mode. */
function converter(direction: Direction): Body {
  return (args) => convert(direction, requireEncoding(args.get(0)), args.argument(1), args.get(2));
}

function fromTo(args: PerlArray): Value {
  const from = requireEncoding(args.get(1));
  const to = requireEncoding(args.get(2));
  const text = scalarFor(convert("decode", from, scalarFor(args.get(0)), undefined));
  const bytes = convert("encode", to, text, args.get(3));
  args.element(0).set(bytes);
  const isIncomplete = new Check(args.get(3)).consumesSource && toText(text.value) !== "";
  return bytes === undefined || isIncomplete ? undefined : toText(bytes).length;
}

/** Keeps the internal bytes, and returns the old flag. */
function setFlag(args: PerlArray, flag: boolean): Value {
  const value = args.get(0);
  if (value === undefined || value instanceof Referent || isNumber(asCreated(value))) return undefined;
  const bytes = internalBytes(toPerlString(value));
  args.element(0).set(flag ? new WideString(decodeUnchecked(bytes)) : bytes);
  return isWide(value);
}

function defineEncoding(args: PerlArray): Value {
  for (const name of args.values(1)) {
    definedEncodings().set(name, args.get(0));
  }
  return args.get(0);
}

function encodingNames(): Value[] {
  const names = new Set([
    ...allCodecs().map(({ name }) => name),
    ...definedEncodings()
      .keys()
      .map((key) => toText(key)),
  ]);
  return [...names].toSorted((first, second) => (first.toLowerCase() < second.toLowerCase() ? -1 : 1));
}

function findMimeEncoding(args: PerlArray): Value {
  const wanted = toText(args.get(0)).toLowerCase();
  const codec = allCodecs().find(({ mimeName }) => mimeName?.toLowerCase() === wanted);
  return codec && objectFor(codec);
}

function resolveAlias(args: PerlArray): Result {
  const encoding = findEncoding(args.get(0));
  return encoding === undefined ? [] : method(encoding, "name");
}

function objectMethods(): Record<string, Body> {
  const methods: Record<string, Body> = {
    name: (args) => hashOf(args.get(0)).get("Name"),
    mime_name: (args) => codecOf(args.get(0))?.mimeName,
    encode: converter("encode"),
    decode: converter("decode"),
    renew: (args) => args.get(0),
    renewed: () => 0,
    perlio_ok: () => 1,
    needs_lines: () => 0,
  };
  const classNames = new Set(allCodecs().map(({ className }) => className));
  return Object.fromEntries(
    [...classNames].flatMap((className) =>
      Object.entries(methods).map(([name, body]) => [`${className}::${name}`, body]),
    ),
  );
}

export function encode(): ModuleDefinition {
  const usual: ModuleDefinition["subs"] = {
    decode: ["$$;$", converter("decode")],
    decode_utf8: ["$;$", (args) => convert("decode", findEncoding("utf8"), args.argument(0), args.get(1))],
    encode: ["$$;$", converter("encode")],
    encode_utf8: ["$", (args) => (args.get(0) === undefined ? undefined : encodeUtf8(toText(args.get(0))))],
    str2bytes: ["$$;$", converter("encode")],
    bytes2str: ["$$;$", converter("decode")],
    encodings: encodingNames,
    find_encoding: ["$;$", (args) => findEncoding(args.get(0))],
    find_mime_encoding: ["$;$", findMimeEncoding],
    // An encoding has no state here, so it can serve as its own copy.
    clone_encoding: ["$", (args) => findEncoding(args.get(0))],
  };
  const optional: ModuleDefinition["subs"] = {
    _utf8_off: ["$", (args) => setFlag(args, false)],
    _utf8_on: ["$", (args) => setFlag(args, true)],
    define_encoding: defineEncoding,
    from_to: ["$$$;$", fromTo],
    is_utf8: ["$;$", (args) => isWide(args.get(0)) && (!isTrue(args.get(1)) || isWellFormed(toText(args.get(0))))],
    perlio_ok: (args) => (findEncoding(args.get(0)) === undefined ? 0 : 1),
    resolve_alias: ["$", resolveAlias],
  };
  const exports = Object.keys(usual);
  const fallbacks = Object.keys(FALLBACKS);
  const allFallbacks = [...fallbacks, ...Object.keys(CHECK_FLAGS)];
  const optionalExports = [...Object.keys(optional), ...allFallbacks];
  return {
    version: "3.17",
    subs: {
      ...usual,
      ...optional,
      ...objectMethods(),
      define_alias: defineAlias,
      getEncoding: ["$;$", (args) => findEncoding(args.get(0))],
    },
    setUp() {
      for (const { className } of allCodecs()) glob(`${className}::ISA`).array.assign("Encode::Encoding");
    },
    constants: { ...CHECK_FLAGS, ...FALLBACKS, ONLY_PRAGMA_WARNINGS },
    exports,
    optionalExports,
    exportTags: { all: [...exports, ...optionalExports], default: exports, fallbacks, fallback_all: allFallbacks },
  };
}

/** A module that only adds tables to Encode, which has them already. */
export function encodingTables(): ModuleDefinition {
  return { setUp: () => void requireModule("Encode") };
}

export function encodeAliasModule(): ModuleDefinition {
  const subs: Record<string, Body> = { define_alias: defineAlias, find_alias: (args) => findEncoding(args.get(1)) };
  return { ...encodingTables(), version: "2.25", subs, exports: Object.keys(subs) };
}
