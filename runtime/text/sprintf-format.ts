/** The syntax of a `sprintf` format. */

/** An argument: its number from 1, `NEXT`, or `NONE`. */
export type Source = number;
export const NEXT = 0;
export const NONE = -1;

export interface Directive {
  /** The literal text that precedes it. */
  readonly before: string;
  readonly written: string;
  /** Empty if the directive is not valid. */
  readonly conversion: string;
  readonly source: Source;
  readonly left: boolean;
  readonly zeros: boolean;
  readonly alternate: boolean;
  /** What stands before a number that is not negative. */
  readonly plus: string;
  readonly isVector: boolean;
  readonly joinerSource: Source;
  readonly width: number;
  readonly widthSource: Source;
  /** Negative if there is none. */
  readonly precision: number;
  readonly precisionSource: Source;
  /** The size of an integer. */
  readonly bits: number;
}

export interface ParsedFormat {
  readonly directives: readonly Directive[];
  readonly tail: string;
  /** Whether arguments that are left over deserve a warning. */
  readonly takesAllInOrder: boolean;
  /** If each directive is `SIMPLE` or `%%`: the same format, with each `%%` as literal text. */
  readonly simple: Pick<ParsedFormat, "directives" | "tail"> | undefined;
}

/** It takes just the next argument, and has no more than a width with `-` or `0`, and the places of a fraction. */
const SIMPLE = /^%[-0]?\d{0,3}(?:[sdxXg]|(?:\.\d)?f|\.1?\dg)$/;

const STAR = String.raw`\*(?:[1-9]\d*\$)?`;
const DIRECTIVE = new RegExp(
  String.raw`%(?:(?<index>[1-9]\d*)\$)?(?<flags>[-+ 0#]*)(?:(?<joiner>${STAR})?(?<vector>v)(?<zeros>0?))?` +
    String.raw`(?<width>${STAR}|[1-9]\d*)?(?:\.(?<precision>${STAR}|\d*))?(?<size>hh|ll|[hlqLVtzj])?(?<letter>[^]?)`,
  "gu",
);

function sourceOf(written: string | undefined): Source {
  if (!written?.startsWith("*")) return NONE;
  return written === "*" ? NEXT : Number(written.slice(1, -1));
}

function isValid(letter: string, size: string, isVector: boolean): boolean {
  if (/[diuoxXbBDUO]/.test(letter)) return true;
  if (/[eEfFgGaA]/.test(letter)) return !isVector && !/[htzj]/.test(size);
  return /[cspn%]/.test(letter) && !isVector;
}

function directiveOf(before: string, found: RegExpMatchArray): Directive {
  const parts: Partial<Record<string, string>> = found.groups ?? {};
  const { index, flags = "", joiner, vector, zeros, width, precision, size = "", letter = "" } = parts;
  const conversion = isValid(letter, size, vector !== undefined) ? letter : "";
  const bits = size === "h" ? 16 : size === "hh" ? 8 : 64;
  return {
    before,
    // A `%` that spoils one directive starts the next.
    written: conversion === "" && letter === "%" ? found[0].slice(0, -1) : found[0],
    conversion,
    source: index === undefined ? NEXT : Number(index),
    left: flags.includes("-"),
    zeros: flags.includes("0") || Boolean(zeros),
    alternate: flags.includes("#"),
    plus: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
    isVector: vector !== undefined,
    joinerSource: sourceOf(joiner),
    width: Number(width) || 0,
    widthSource: sourceOf(width),
    precision: precision === undefined ? -1 : Number(precision) || 0,
    precisionSource: sourceOf(precision),
    bits: /[DUO]/.test(letter) ? 64 : bits,
  };
}

function simplified(written: readonly Directive[], tail: string): ParsedFormat["simple"] {
  const directives: Directive[] = [];
  let text = "";
  for (const directive of written) {
    if (directive.written === "%%") {
      text += `${directive.before}%`;
    } else if (SIMPLE.test(directive.written)) {
      directives.push(text === "" ? directive : { ...directive, before: text + directive.before });
      text = "";
    } else {
      return undefined;
    }
  }
  return { directives, tail: text + tail };
}

const MOST_CACHED = 1000;
const cache = new Map<string, ParsedFormat>();

export function parseFormat(format: string): ParsedFormat {
  return cache.get(format) ?? parseAnew(format);
}

function parseAnew(format: string): ParsedFormat {
  const directives: Directive[] = [];
  let end = 0;
  for (let found = DIRECTIVE.exec(format); found !== null; found = DIRECTIVE.exec(format)) {
    const directive = directiveOf(format.slice(end, found.index), found);
    directives.push(directive);
    end = DIRECTIVE.lastIndex = found.index + directive.written.length;
  }
  const takesAllInOrder = directives.every(({ conversion, written }) => conversion !== "" && !written.includes("$"));
  const tail = format.slice(end);
  const parsed = { directives, tail, takesAllInOrder, simple: simplified(directives, tail) };
  if (cache.size >= MOST_CACHED) cache.clear();
  cache.set(format, parsed);
  return parsed;
}
