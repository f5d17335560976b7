/** `tr///`. In its lists `\-` and `\\` are escapes, and any other `-` between two characters makes a range. */
import { fail } from "../control/errors.js";
import { gapsIn, tidied, type Range } from "../text/unicode/ranges.js";
import { changedBy } from "../text/views.js";
import { BUFFER_SIZE, bufferedBytes, byteBuffer, loadBytes } from "../values/byte-buffer.js";
import { characterOf, refuseRounded, roundedCodePointOf } from "../values/code-points.js";
import { toPerlString } from "../values/coerce.js";
import { failReadOnly, type Scalar } from "../values/scalar.js";
import type { PerlString, Value } from "../values/value.js";
import { hasWideCharacter, textOf, withFlag } from "../values/wide-string.js";

const OPERATION = "transliteration (tr///)";
const UNLISTED = -1;
const DELETED = -2;

function failRange(first: number, last: number): never {
  const isPrintable = [first, last].every((code) => code >= 32 && code < 127);
  const shown = [first, last].map((code) =>
    isPrintable ? String.fromCharCode(code) : `\\x{${code.toString(16).toUpperCase().padStart(4, "0")}}`,
  );
  return fail(`Invalid range "${shown.join("-")}" in transliteration operator`);
}

function rangesOf(list: string): Range[] {
  const tokens = list.match(/\\[-\\]|./gsu) ?? [];
  const codeAt = (index: number): number => roundedCodePointOf(tokens[index], /^\\./.test(tokens[index]) ? 1 : 0);
  const isDash = (index: number): boolean => tokens[index] === "-" && index + 1 < tokens.length;
  const ranges: Range[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const first = codeAt(index);
    const isRange = isDash(index + 1);
    const last = isRange ? codeAt((index += 2)) : first;
    if (last < first) failRange(first, last);
    if (isRange && isDash(index + 1)) fail("Ambiguous range in transliteration operator");
    ranges.push([first, last]);
  }
  return ranges;
}

/** Puts as much as fits into the buffer, from an offset on, and tells how much that is. */
function loadPiece(bytes: string, start: number): number {
  const piece = bytes.length <= BUFFER_SIZE ? bytes : bytes.slice(start, start + BUFFER_SIZE);
  loadBytes(piece);
  return piece.length;
}

// These work on the start of the buffer, and without branches, which the processor could not predict.

function countListed(listed: Uint8Array, length: number): number {
  let count = 0;
  for (let at = 0; at < length; at++) count += listed[byteBuffer[at]];
  return count;
}

/** Tells how many were listed. */
function mapBytes(images: Uint8Array, listed: Uint8Array, length: number): number {
  let count = 0;
  for (let at = 0; at < length; at++) {
    const byte = byteBuffer[at];
    count += listed[byte];
    byteBuffer[at] = images[byte];
  }
  return count;
}

/** Tells how many are left. */
function keepBytes(kept: Uint8Array, length: number): number {
  let count = 0;
  for (let at = 0; at < length; at++) count += kept[(byteBuffer[count] = byteBuffer[at])];
  return count;
}

class Translation {
  private readonly from: readonly Range[];
  private readonly to: readonly Range[];
  private readonly deletes: boolean;
  private readonly squeezes: boolean;
  private readonly bytes: readonly number[];
  /** What each byte becomes, where that is one byte, 1 for each that is in the search list, and for each that stays. */
  private readonly images: Uint8Array;
  private readonly listed: Uint8Array;
  private readonly kept: Uint8Array;
  private readonly keepsBytes: boolean;
  readonly changesNothing: boolean;
  /** How many characters the last use found. */
  count = 0;

  constructor(search: string, replacement: string, flags: string) {
    this.deletes = flags.includes("d");
    this.squeezes = flags.includes("s");
    this.from = flags.includes("c") ? gapsIn(tidied(rangesOf(search))) : rangesOf(search);
    this.to = replacement === "" && !this.deletes ? this.from : rangesOf(replacement);
    this.bytes = Array.from({ length: 256 }, (_, code) => this.lookUp(code));
    this.images = new Uint8Array(this.bytes.map((mapped, code) => (mapped === UNLISTED ? code : mapped)));
    this.listed = new Uint8Array(this.bytes.map((mapped) => Number(mapped !== UNLISTED)));
    this.kept = new Uint8Array(this.bytes.map((mapped) => Number(mapped !== DELETED)));
    this.keepsBytes = this.bytes.every((code) => code < 256);
    this.changesNothing = !this.squeezes && String(this.from) === String(this.to);
  }

  private lookUp(code: number): number {
    refuseRounded(code, "tr///");
    let index = 0;
    for (const [first, last] of this.from) {
      if (code >= first && code <= last) return this.replacementAt(index + code - first);
      index += last - first + 1;
    }
    return UNLISTED;
  }

  private replacementAt(index: number): number {
    let rest = index;
    for (const [first, last] of this.to) {
      if (rest <= last - first) return first + rest;
      rest -= last - first + 1;
    }
    return this.deletes ? DELETED : this.to.at(-1)![1];
  }

  private characterFor(code: number): string {
    refuseRounded(code, "tr///");
    return characterOf(code);
  }

  countIn(string: PerlString): number {
    if (typeof string !== "string") return this.countInText(string.text);
    let count = 0;
    for (let start = 0; start < string.length; start += BUFFER_SIZE) {
      count += countListed(this.listed, loadPiece(string, start));
    }
    return count;
  }

  private countInText(text: string): number {
    const bytes = this.bytes;
    let count = 0;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      const code = unit < 256 ? unit : roundedCodePointOf(text, at);
      if (code > 0xffff) at++;
      if ((code < 256 ? bytes[code] : this.lookUp(code)) !== UNLISTED) count++;
    }
    return count;
  }

  apply(string: PerlString): PerlString {
    if (typeof string !== "string") return withFlag(this.applyToText(string.text), true);
    if (this.keepsBytes && !this.squeezes) return this.applyToBytes(string);
    const text = this.applyToText(string);
    return withFlag(text, !this.keepsBytes && hasWideCharacter(text));
  }

  private applyToBytes(bytes: string): string {
    let result = "";
    this.count = 0;
    for (let start = 0; start < bytes.length; start += BUFFER_SIZE) {
      const length = loadPiece(bytes, start);
      const left = this.deletes ? keepBytes(this.kept, length) : length;
      this.count += length - left + (this.to.length === 0 ? 0 : mapBytes(this.images, this.listed, left));
      result += bufferedBytes(left);
    }
    return result;
  }

  private applyToText(text: string): string {
    let result = "";
    let done = 0;
    let previous = UNLISTED;
    this.count = 0;
    for (let at = 0; at < text.length; at++) {
      const code = roundedCodePointOf(text, at);
      const mapped = code < 256 ? this.bytes[code] : this.lookUp(code);
      const start = at;
      if (code > 0xffff) at++;
      if (mapped !== UNLISTED) {
        const isDropped = mapped === DELETED || (this.squeezes && mapped === previous);
        result += text.slice(done, start) + (isDropped ? "" : this.characterFor(mapped));
        done = at + 1;
        this.count++;
      }
      if (mapped !== DELETED) previous = mapped;
    }
    return result + text.slice(done);
  }
}

/** By the search list. The lists are literals, so looking one up makes no new string. */
const translations = new Map<string, { replacement: string; flags: string; translation: Translation }[]>();

function translationFor(search: string, replacement: string, flags: string): Translation {
  let known = translations.get(search);
  if (known === undefined) translations.set(search, (known = []));
  for (const entry of known) if (entry.replacement === replacement && entry.flags === flags) return entry.translation;
  const translation = new Translation(search, replacement, flags);
  known.push({ replacement, flags, translation });
  return translation;
}

/** Returns how many characters were in the search list. */
export function transliterate(target: Scalar, search: PerlString, replacement: PerlString, flags: string = ""): number {
  const translation = translationFor(textOf(search), textOf(replacement), flags);
  if (target.traits?.readOnly && !translation.changesNothing) failReadOnly();
  const string = toPerlString(changedBy(OPERATION, target).value, OPERATION);
  if (translation.changesNothing) return translation.countIn(string);
  if (textOf(string) === "") return 0;
  const result = translation.apply(string);
  const count = translation.count;
  target.set(result);
  return count;
}

/** `tr///r`. */
export function transliterated(target: Value, search: PerlString, replacement: PerlString, flags: string = ""): Value {
  return translationFor(textOf(search), textOf(replacement), flags).apply(toPerlString(target, OPERATION));
}

/** A `tr` that changes nothing. */
export function countCharacters(target: Value, search: PerlString, flags: string = ""): number {
  return translationFor(textOf(search), "", flags).countIn(toPerlString(target, OPERATION));
}
