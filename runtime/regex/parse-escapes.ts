/** Backslash escapes that mean the same inside and outside brackets. The reader stands after the backslash. */
import { roundedCodePointOf } from "../values/code-points.js";
import { NOTHING, type CharacterSet } from "./character-set.js";
import { posixClass, verticalSpace } from "./named-sets.js";
import { unicodePart } from "./unicode-part.js";
import type { Reader } from "./reader.js";

const CONTROLS: Readonly<Record<string, number | undefined>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const CLASS_LETTERS: Readonly<Record<string, string | undefined>> = { d: "digit", s: "space", w: "word" };

/** `\d`, `\p{...}` and the like. Takes nothing if the escape is of another kind. */
export function parseSetEscape(reader: Reader): CharacterSet | undefined {
  const letter = reader.take(/[dswhvp]/iy)?.[0];
  if (letter === undefined) return undefined;
  const lower = letter.toLowerCase();
  const posix = CLASS_LETTERS[lower];
  let set = verticalSpace();
  if (posix !== undefined) set = reader.posixClass(posix);
  else if (lower === "h") set = posixClass("blank", true);
  else if (lower === "p") set = parseProperty(reader, letter);
  return letter === lower ? set : set.complement;
}

function parseProperty(reader: Reader, letter: string): CharacterSet {
  if (reader.done) reader.fail(`Empty \\${letter}`);
  const braced = reader.accept("{");
  const written = braced ? (reader.until("}") ?? reader.fail(`Missing right brace on \\${letter}{}`)) : reader.next();
  if (!braced && !/[a-z]/i.test(written)) {
    reader.fail(`Character following \\${letter} must be '{' or a single-character Unicode property name`);
  }
  const name = written.replace(/^\s*\^?/, "").trim();
  if (name === "") reader.fail(`Empty \\${letter}{}`, reader.at - 1);
  reader.wantsUnicode = true;
  const { ignoreCase } = reader.modifiers;
  const mayBeSub = /^(?:\w*::)*I[ns]\w+$/.test(name);
  let set =
    (mayBeSub ? reader.options.userProperty?.(name, ignoreCase) : undefined) ?? unicodePart.property(name, ignoreCase);
  if (set === undefined) {
    if (/^(?:is)?identifier[_ ]?(?:status|type)\b|[=:]\s*[^\w\s+-]/i.test(name)) {
      reader.fail(`The property "${name}" is not supported by perl2ts`);
    }
    if (!mayBeSub) {
      const problem = name.includes("::")
        ? "Illegal user-defined property name"
        : "Can't find Unicode property definition";
      reader.fail(`${problem} "${name}"`);
    }
    reader.unknownProperty = name;
    set = NOTHING;
  }
  return written.trimStart().startsWith("^") ? set.complement : set;
}

function parseBracedNumber(reader: Reader, letter: "x" | "o"): number {
  const start = reader.at;
  const written = reader.until("}")?.trim();
  if (written === undefined) {
    reader.take(letter === "x" ? /\s*[\da-f]*/iy : /\s*[0-7]*/y);
    return reader.fail(`Missing right brace on \\${letter}{}`);
  }
  if (written === "" && letter === "o") reader.fail("Empty \\o{}", start + 1);
  const digits = (letter === "x" ? /^(?:_?[\da-f])*/i : /^(?:_?[0-7])*/).exec(written)![0];
  return parseInt(`0${digits.replaceAll("_", "")}`, letter === "x" ? 16 : 8);
}

function parseNamedCharacters(reader: Reader): number[] {
  const start = reader.at;
  const name = (reader.until("}") ?? reader.fail("Missing right brace on \\N{}")).trim();
  reader.wantsUnicode = true;
  if (!name.startsWith("U+")) {
    const named = reader.options.characterNamed?.(name) ?? reader.fail(`Unknown charname '${name}'`, reader.at - 1);
    return Array.from(named, (character) => character.codePointAt(0)!);
  }
  const valid = /^U\+(?:[\da-f]+(?:[_.][\da-f]+)*)?/i.exec(name)![0];
  if (valid !== name || name === "U+")
    reader.fail("Invalid hexadecimal number in \\N{U+...}", start + valid.length + 1);
  return name
    .slice(2)
    .replaceAll("_", "")
    .split(".")
    .map((digits) => parseInt(digits, 16));
}

function parseControl(reader: Reader): number {
  const character = reader.next();
  if (character === "{") reader.fail('Use ";" instead of "\\c{"');
  if (!/[ -~]/.test(character)) reader.fail('Character following "\\c" must be printable ASCII');
  const code = character.toUpperCase().charCodeAt(0) ^ 64;
  if (code >= 32 && code < 127) {
    reader.warn(
      `"\\c${character}" is more clearly written simply as "${String.fromCharCode(code).replace(/\W/, "\\$&")}"`,
    );
  }
  return code;
}

function parseOneCharacter(reader: Reader, inClass: boolean): number {
  const octal = reader.take(/[0-7]{1,3}/y);
  if (octal !== undefined) return parseInt(octal[0], 8);
  const letter = reader.next();
  if (letter === "c") return parseControl(reader);
  if (letter === "o")
    return reader.accept("{") ? parseBracedNumber(reader, "o") : reader.fail("Missing braces on \\o{}");
  if (letter === "x") {
    return reader.accept("{") ? parseBracedNumber(reader, "x") : parseInt(`0${reader.take(/[\da-f]{0,2}/iy)![0]}`, 16);
  }
  const control = CONTROLS[letter];
  if (control !== undefined) return control;
  if (/[a-z\d]/i.test(letter)) {
    reader.warn(`Unrecognized escape \\${letter}${inClass ? " in character class" : ""} passed through`);
  }
  return roundedCodePointOf(letter);
}

/** An escape that stands for literal characters: one, or the several of a `\N{...}`. */
export function parseCharacterEscape(reader: Reader, inClass: boolean): number[] {
  const codes = reader.accept("N{") ? parseNamedCharacters(reader) : [parseOneCharacter(reader, inClass)];
  if (codes.some((code) => code > 255)) {
    reader.wantsUnicode = true;
    reader.hasWideLiteral ||= !inClass;
  }
  return codes;
}
