/**
 * Values as strings, numbers and truths. `operation` is perl's name for the operator, for its warnings; without one,
 * none is given. `position` tells which of its operands this is, from 0.
 */
import { warnIf, warnNotNumeric, warnUninitialized } from "../control/warnings.js";
import { GlobValue } from "../symbols/glob.js";
import { addressOf, detailsOf, Referent } from "./counted.js";
import {
  formatNumber,
  isNumericText,
  LARGEST_SIGNED,
  LARGEST_UNSIGNED,
  parseDigits,
  parseNumber,
  SMALLEST_SIGNED,
} from "./numbers.js";
import { convertOverloaded, overloadsOf } from "./overload.js";
import { noteIntegerUse, NumberedString, WholeFloat } from "./remembered.js";
import { Dual, VersionString, type Numeric, type PerlString, type Value } from "./value.js";
import { fromText, textOf, WideString } from "./wide-string.js";

export function isTrue(value: Value): boolean {
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return value !== 0;
  if (typeof value === "string") return value !== "" && value !== "0";
  return value !== undefined && isTrueObject(value);
}

function isTrueObject(value: Exclude<Value, boolean | number | string | undefined>): boolean {
  if (value instanceof Referent) {
    const converted = value.stash?.mayOverload ? convertOverloaded(value, "bool") : value;
    return converted === value || isTrue(converted);
  }
  return typeof value === "bigint" || isTrue(toText(value));
}

/** In two parts, as V8 converts only small integers quickly. An address has more than seven digits. */
function hexadecimal(address: number): string {
  return ((address / 2 ** 28) | 0).toString(16) + (address & (2 ** 28 - 1)).toString(16).padStart(7, "0");
}

/** `Class=TYPE(0x...)`, whatever the class overloads. */
export function describeReference(referent: Referent): PerlString {
  const { stash, typeName } = referent;
  const details = detailsOf(referent);
  const known = details.description;
  if (known !== undefined && known.stash === stash && known.typeName === typeName) return known.text;
  const plain = `${typeName}(0x${hexadecimal(addressOf(referent))})`;
  const text = stash === undefined ? plain : fromText(`${stash.name}=${plain}`);
  details.description = { stash, typeName, text };
  return text;
}

export function toPerlString(value: Value, operation?: string, position?: number): PerlString {
  if (typeof value === "string") return value;
  if (typeof value === "number") return (value | 0) === value ? `${value}` : formatNumber(value);
  return stringInGeneral(value, operation, position);
}

function stringInGeneral(value: Exclude<Value, string | number>, operation?: string, position?: number): PerlString {
  if (typeof value === "boolean") return value ? "1" : "";
  if (typeof value === "bigint") return value.toString();
  if (value instanceof WideString) return value;
  if (value instanceof Dual) return value.string;
  if (value instanceof Referent) {
    const converted = value.stash === undefined ? value : convertOverloaded(value, '""');
    if (converted !== value) return toPerlString(converted, operation, position);
    return value.ownString() ?? describeReference(value);
  }
  if (value instanceof GlobValue) return fromText(`*${value.glob.effectiveName}`);
  if (value !== undefined) return value.string;
  if (operation !== undefined) warnUninitialized(operation, position);
  return "";
}

/** The characters, without the utf8 flag. */
export function toText(value: Value, operation?: string, position?: number): string {
  return typeof value === "string" ? value : textOf(toPerlString(value, operation, position));
}

export function toNumber(value: Value, operation?: string, position?: number): Numeric {
  if (typeof value === "number") return value;
  if (typeof value === "object") noteIntegerUse(value);
  return numberInGeneral(value, operation, position);
}

/** `toNumber`, for an operator that decides for itself whether it uses the value as an integer. */
export function numberIn(value: Value, operation?: string, position?: number): Numeric {
  return typeof value === "number" ? value : numberInGeneral(value, operation, position);
}

function numberInGeneral(value: Exclude<Value, number>, operation?: string, position?: number): Numeric {
  if (typeof value === "string") {
    const digits = parseDigits(value);
    if (digits >= 0) return digits;
    if (operation !== undefined && !isNumericText(value)) warnNotNumeric(value, operation);
    return parseNumber(value);
  }
  if (value instanceof NumberedString) return value.wasConverted ? value.number : convert(value, operation);
  if (typeof value === "boolean") return value ? 1 : 0;
  if (typeof value === "bigint") return value;
  if (value instanceof Dual) return value.number;
  if (value instanceof Referent) {
    const converted = value.stash === undefined ? value : convertOverloaded(value, "0+");
    return converted === value ? addressOf(value) : toNumber(converted, operation, position);
  }
  if (value !== undefined) return numberInGeneral(toText(value), operation, position);
  if (operation !== undefined) warnUninitialized(operation, position);
  return 0;
}

/** What an object converts itself to for arithmetic, which may be a string. Any other value stays. */
export function forArithmetic(value: Value): Value {
  const converted = value instanceof Referent && value.stash !== undefined ? convertOverloaded(value, "0+") : value;
  return Object.is(converted, value) ? value : forArithmetic(converted);
}

/** It warns only this once. */
function convert(value: NumberedString, operation: string | undefined): Numeric {
  value.wasConverted = true;
  const text = textOf(value.string);
  if (operation !== undefined && !value.isInteger && !isNumericText(text)) warnNotNumeric(text, operation);
  return value.number;
}

export function toFloat(value: Value, operation?: string, position?: number): number {
  return typeof value === "number" ? value : Number(numberInGeneral(value, operation, position));
}

/** Cut toward zero, for counts and offsets: not exact beyond 2^53, and NaN is 0. */
export function toInteger(value: Value, operation?: string, position?: number): number {
  if (typeof value === "number") return Math.trunc(value) || 0;
  return Math.trunc(Number(toNumber(value, operation, position))) || 0;
}

export function toIndex(value: Value): number {
  if (typeof value === "object" && value instanceof Referent && overloadsOf(value) === undefined)
    warnIf("misc", `Use of reference "${toText(value)}" as array index`);
  return toInteger(value, "array element");
}

/** As C casts a number to an unsigned 64-bit integer in perl: a negative one wraps, and a large one sticks at the top. */
export function toUnsigned(value: Value, operation?: string, position?: number): bigint {
  const number = toNumber(value, operation, position);
  if (typeof number === "bigint") return BigInt.asUintN(64, number);
  if (Number.isNaN(number)) return 0n;
  if (number >= 2 ** 64) return LARGEST_UNSIGNED;
  return BigInt.asUintN(64, number <= -(2 ** 63) ? SMALLEST_SIGNED : BigInt(Math.trunc(number)));
}

export function toSigned(value: Value, operation?: string, position?: number): bigint {
  const unsigned = toUnsigned(value, operation, position);
  return unsigned > LARGEST_SIGNED ? BigInt.asIntN(64, unsigned) : unsigned;
}

/** Whether the value was made or used as a number, which decides between the two kinds of bit operator. */
export function isNumber(value: Value): boolean {
  if (typeof value !== "object") return value !== undefined && typeof value !== "string";
  return value instanceof NumberedString ? value.wasConverted : value instanceof Dual;
}

/** Of a value that is both a number and a string, as false and `$!` are, the string decides. */
export function looksLikeNumber(value: Value): boolean {
  if (typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat) return true;
  if (value instanceof Referent) {
    const converted = value.stash === undefined ? value : convertOverloaded(value, "0+");
    return converted !== value && looksLikeNumber(converted);
  }
  return value !== undefined && !(value instanceof VersionString) && isNumericText(toText(value));
}

/** Whether the value has the utf8 flag. */
export function isWide(value: Value): boolean {
  if (value instanceof Dual || value instanceof VersionString) return value.string instanceof WideString;
  return value instanceof WideString;
}
