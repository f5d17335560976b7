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

/** The value of up to eight digits from an offset on, with nothing after them, which is the usual case; else -1. */
function plainDigits(text: string, from: number, base: number): number {
  if (text.length > from + 8) return -1;
  let number = 0;
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const digit = code >= 48 && code <= 57 ? code - 48 : (code | 32) >= 97 ? (code | 32) - 87 : base;
    if (digit >= base) return -1;
    number = number * base + digit;
  }
  return number;
}

export function hex(value: Value): Numeric {
  const plain =
    typeof value === "string" ? plainDigits(value, value.length > 2 && value.startsWith("0x") ? 2 : 0, 16) : -1;
  if (plain >= 0) return plain;
  return parseIn(HEXADECIMAL, requireBytes(value, "hex"));
}

export function oct(value: Value): Numeric {
  if (typeof value === "string") {
    const base = value.startsWith("0x") ? 16 : value.startsWith("0b") ? 2 : 8;
    const plain = plainDigits(value, base === 8 ? 0 : 2, base);
    if (plain >= 0) return plain;
  }
  const text = requireBytes(value, "oct").replace(/^[ \t\n\r\f\v]+/, "");
  return parseIn(/^0?x/i.test(text) ? HEXADECIMAL : /^0?b/i.test(text) ? BINARY : OCTAL, text);
}
