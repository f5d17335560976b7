/**
 * Perl has code points up to 2^63 - 1, and JavaScript only Unicode's. One beyond those is lent a stand-in from a stretch
 * of private use characters, so that it is still one character of a string. A real character of that stretch reserves
 * its place as it enters the program, and dies if the place is lent: the two are never confused.
 *
 * A low surrogate would make one character with a high one before it. So the low surrogates change places with another
 * stretch of private use characters.
 */
import { fail, failUnsupported } from "../control/errors.js";
import { fromBigInt, LARGEST_SIGNED } from "./numbers.js";
import type { Numeric } from "./value.js";

export const LAST_CODE_POINT = 0x10ffff;

/** The stretch is all that starts with one high surrogate, which is quick to look for. */
const STRETCH_LEAD = "\udbfe";
const FIRST_STAND_IN = 0x10f800;
const LAST_STAND_IN = 0x10fbff;

const FIRST_LOW_SURROGATE = 0xdc00;
const FIRST_EXCHANGED = 0x10f400;
const LOW_UNIT = /[\udc00-\udfff]/;
const EXCHANGED = /[\udc00-\udfff\u{10f400}-\u{10f7ff}]/gu;

let hasExchanged = false;
/** The stand-ins of the bytes that are part of no character, in malformed UTF-8. */
const strayBytes = new Map<number, string>();
const strayStandIns = new Map<string, string>();
const meanings = new Map<number, Numeric>();
const standIns = new Map<Numeric, number>();
const reserved = new Set<number>();

function hexadecimal(code: Numeric): string {
  return `0x${code.toString(16).toUpperCase()}`;
}

export function hasStandIns(): boolean {
  return meanings.size > 0 || hasExchanged;
}

function exchanged(code: number): number {
  if (code >> 10 === FIRST_LOW_SURROGATE >> 10) return code - FIRST_LOW_SURROGATE + FIRST_EXCHANGED;
  return code >> 10 === FIRST_EXCHANGED >> 10 ? code - FIRST_EXCHANGED + FIRST_LOW_SURROGATE : code;
}

function reserve(code: number): void {
  if (meanings.has(code))
    failUnsupported(`Using ${hexadecimal(code)} together with code points above 0x10FFFF or malformed UTF-8`);
  reserved.add(code);
}

/** For text from outside, in which every character means itself. */
export function admitText(text: string): string {
  for (let at = text.indexOf(STRETCH_LEAD); at >= 0; at = text.indexOf(STRETCH_LEAD, at + 1)) {
    const code = text.codePointAt(at)!;
    if (code >= FIRST_STAND_IN) reserve(code);
  }
  return LOW_UNIT.test(text) ? text.replace(EXCHANGED, (character) => characterOf(character.codePointAt(0)!)) : text;
}

function lend(meaning: Numeric): number {
  let free = LAST_STAND_IN;
  while (meanings.has(free) || reserved.has(free)) free--;
  if (free < FIRST_STAND_IN) failUnsupported(`Using more than ${meanings.size} different code points above 0x10FFFF`);
  meanings.set(free, meaning);
  return free;
}

/** It counts as U+FFFD, but is encoded as the byte again. */
export function characterForStrayByte(byte: string): string {
  if (!strayStandIns.has(byte)) {
    const standIn = lend(0xfffd);
    strayBytes.set(standIn, byte);
    strayStandIns.set(byte, String.fromCodePoint(standIn));
  }
  return strayStandIns.get(byte)!;
}

export function strayByteIn(character: string): string | undefined {
  return strayBytes.get(character.codePointAt(0)!);
}

function standInFor(code: bigint): number {
  if (code > LARGEST_SIGNED) {
    const most = hexadecimal(LARGEST_SIGNED);
    fail(`Use of code point ${hexadecimal(code)} is not allowed; the permissible max is ${most}`);
  }
  const meaning = fromBigInt(code);
  if (!standIns.has(meaning)) standIns.set(meaning, lend(meaning));
  return standIns.get(meaning)!;
}

export function characterOf(code: Numeric): string {
  if (code > LAST_CODE_POINT) return String.fromCodePoint(standInFor(BigInt(code)));
  const point = Number(code);
  if (point >= FIRST_STAND_IN && point <= LAST_STAND_IN) reserve(point);
  hasExchanged ||= exchanged(point) !== point;
  return String.fromCodePoint(exchanged(point));
}

/** Of the character at an offset; 0 at the end. */
export function codePointOf(text: string, at: number = 0): Numeric {
  const code = text.codePointAt(at) ?? 0;
  return code < FIRST_LOW_SURROGATE ? code : code < FIRST_STAND_IN ? exchanged(code) : (meanings.get(code) ?? code);
}

/** As a number, which is rounded above 2^53. */
export function roundedCodePointOf(text: string, at: number = 0): number {
  return Number(codePointOf(text, at));
}

/** For where a rounded code point will not do. */
export function refuseRounded(code: number, operation: string): void {
  if (code > Number.MAX_SAFE_INTEGER) failUnsupported(`A code point above 2^53 in ${operation}`);
}

export function refuseBeyondUnicode(text: string, destination: string): void {
  if (!hasStandIns()) return;
  for (const character of text) {
    if (codePointOf(character) > LAST_CODE_POINT) failUnsupported(`A code point above 0x10FFFF in ${destination}`);
  }
}

/** For text that leaves the program, where every character must mean itself. */
export function releaseText(text: string, destination: string): string {
  refuseBeyondUnicode(text, destination);
  if (!hasStandIns()) return text;
  return Array.from(text, (character) => String.fromCodePoint(roundedCodePointOf(character))).join("");
}

/** By code points, for texts that differ. JavaScript orders by UTF-16 unit, which puts those above U+FFFF too early. */
export function comesBefore(one: string, other: string): boolean {
  let at = 0;
  while (one.charCodeAt(at) === other.charCodeAt(at)) at++;
  if (at >= one.length || at >= other.length) return one.length < other.length;
  if (at > 0 && (one.codePointAt(at - 1)! > 0xffff || other.codePointAt(at - 1)! > 0xffff)) at--;
  return codePointOf(one, at) < codePointOf(other, at);
}
