/** `hex` and `oct`. */
import { warnByDefault, warnIf } from "../control/warnings.js";
import { fromBigInt, LARGEST_UNSIGNED } from "../values/numbers.js";
import type { Numeric, Value } from "../values/value.js";
import { requireBytes } from "./characters.js";

interface Radix {
  readonly base: number;
  readonly name: string;
  /** As JavaScript writes it. */
  readonly prefix: string;
  /** Matches the prefix, and captures the digits. */
  readonly syntax: RegExp;
  readonly tooLarge: string;
}

const HEXADECIMAL: Radix = {
  base: 16,
  name: "hexadecimal",
  prefix: "0x",
  syntax: /^(?:0?x)?((?:_?[\da-f])*)/i,
  tooLarge: "Hexadecimal number > 0xffffffff",
};
const OCTAL: Radix = {
  base: 8,
  name: "octal",
  prefix: "0o",
  syntax: /^(?:0?o)?((?:_?[0-7])*)/i,
  tooLarge: "Octal number > 037777777777",
};
const BINARY: Radix = {
  base: 2,
  name: "binary",
  prefix: "0b",
  syntax: /^(?:0?b)?((?:_?[01])*)/i,
  tooLarge: `Binary number > 0b${"1".repeat(32)}`,
};

function parseIn(radix: Radix, text: string): Numeric {
  const [read, written] = radix.syntax.exec(text)!;
  const digits = written.replaceAll("_", "");
  const small = digits === "" ? 0 : parseInt(digits, radix.base);
  const large = small > 0xffffffff ? BigInt(radix.prefix + digits) : undefined;
  if (large !== undefined && large > LARGEST_UNSIGNED) {
    warnByDefault("overflow", `Integer overflow in ${radix.name} number`);
  }
  const next = text.charAt(read.length);
  if (next !== "" && next !== "\0" && (radix !== OCTAL || next === "8" || next === "9")) {
    warnIf("digit", `Illegal ${radix.name} digit '${next}' ignored`);
  }
  if (large === undefined) return small;
  warnIf("portable", `${radix.tooLarge} non-portable`);
  return fromBigInt(large);
}

/** The value of up to seven hexadecimal digits with nothing around them, which is the usual case; else -1. */
function plainHexadecimal(text: string): number {
  if (text.length > 7) return -1;
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) number = number * 16 + code - 48;
    else if ((code | 32) >= 97 && (code | 32) <= 102) number = number * 16 + (code | 32) - 87;
    else return -1;
  }
  return number;
}

export function hex(value: Value): Numeric {
  const plain = typeof value === "string" ? plainHexadecimal(value) : -1;
  if (plain >= 0) return plain;
  return parseIn(HEXADECIMAL, requireBytes(value, "hex"));
}

export function oct(value: Value): Numeric {
  const text = requireBytes(value, "oct").replace(/^[ \t\n\r\f\v]+/, "");
  return parseIn(/^0?x/i.test(text) ? HEXADECIMAL : /^0?b/i.test(text) ? BINARY : OCTAL, text);
}
