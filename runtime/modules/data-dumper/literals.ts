/** Strings, numbers, keys, globs and patterns as Perl source, in the forms that Data::Dumper's C half chooses. */
import type { Glob } from "../../symbols/glob.js";
import { codePointOf } from "../../values/code-points.js";
import { isWide, toText } from "../../values/coerce.js";
import { integerIn } from "../../values/remembered.js";
import { encodeUtf8, isAscii } from "../../values/utf8.js";
import { VersionString, type Value } from "../../values/value.js";
import { hasWideCharacter } from "../../values/wide-string.js";

const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,8})$/;
const LONGEST_BARE_INTEGER = 10;
const IDENTIFIER = /^[A-Za-z_]\w*$/;
const QUALIFIED_IDENTIFIER = /^(?:[A-Za-z_]\w*)?(?:::\w+)*(?:::)?$/;
const NAMED_CONTROLS = "\x07\b\t\n\f\r\x1b";

export function singleQuoted(text: string): string {
  return `'${text.replaceAll(/['\\]/g, "\\$&")}'`;
}

function hexadecimal(character: string): string {
  return `\\x{${codePointOf(character).toString(16)}}`;
}

function escaped(character: string, beforeDigit: boolean): string {
  const named = NAMED_CONTROLS.indexOf(character);
  if (named >= 0) return `\\${"abtnfre"[named]}`;
  const digits = character.charCodeAt(0).toString(8);
  return `\\${beforeDigit ? digits.padStart(3, "0") : digits}`;
}

/** `printable` is the `Useqq` option. */
function quoted(text: string, flagged: boolean, printable: boolean): string {
  if (!printable && (!flagged || isAscii(text))) return singleQuoted(text);
  const inert = text.replaceAll(/["\\$@]/g, "\\$&");
  const visible = inert.replaceAll(/[^ -~]/gu, (character, at: number) => {
    if (flagged && character > "\x7f") return hexadecimal(character);
    return printable ? escaped(character, /\d/.test(inert.charAt(at + 1))) : character;
  });
  return `"${visible}"`;
}

export function scalarLiteral(value: Value, printable: boolean): string {
  if (value === undefined) return "undef";
  if (value === true) return "1";
  if (value instanceof VersionString) return value.literal;
  const text = toText(value);
  if (integerIn(value)?.toString() === text) return text.length > LONGEST_BARE_INTEGER ? `'${text}'` : text;
  return printable && SHORT_INTEGER.test(text) ? text : quoted(text, isWide(value), printable);
}

export function keyLiteral(key: Value, alwaysQuoted: boolean, printable: boolean): string {
  const text = toText(key);
  const isBare = !alwaysQuoted && (IDENTIFIER.test(text) || SHORT_INTEGER.test(text));
  return isBare ? text : quoted(text, isWide(key), printable);
}

export function globLiteral(named: Glob, printable: boolean): string {
  // The runtime spells the control character that starts a name with a caret.
  const spelled = named.effectiveName.replace(
    /^main::\^([A-Z])/,
    (_, letter: string) => `main::${String.fromCharCode(letter.charCodeAt(0) - 64)}`,
  );
  const name = spelled.replace(/^main::$/, "").replace(/^main(?=::)/, "");
  const isBare = name !== "" && QUALIFIED_IDENTIFIER.test(name) && !/::(?:\d\w*|\w+::)$/.test(name);
  return isBare ? `*${name}` : `*{${quoted(name, hasWideCharacter(name), printable)}}`;
}

/** From the pattern's string form, `(?^flags:source)`. */
export function patternLiteral(pattern: Value): string {
  const [, flags = "", source = ""] = /^\(\?\^?(\w*)(?:-\w*)?:(.*)\)$/s.exec(toText(pattern)) ?? [];
  const safe = source.replaceAll(/\\?[^\0-\x7f]|\\.|\/|\$(?![)|]|$)/gsu, (piece) => {
    if (piece === "/") return "\\/";
    if (piece === "$") return "${\\q($)}";
    return isAscii(piece) || !isWide(pattern) ? piece : hexadecimal(piece.replace(/^\\/, ""));
  });
  return `qr/${safe}/${flags}`;
}

export function classLiteral(name: string): string {
  return singleQuoted(hasWideCharacter(name) ? encodeUtf8(name) : name);
}
