/** Carp's two kinds of message. They work whether or not the module is loaded. */
import { die, warn } from "../../control/errors.js";
import { inputPosition } from "../../io/diagnostics.js";
import { isTrue, isWide, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import type { PerlString, Value } from "../../values/value.js";
import { hasWideCharacter, withFlag } from "../../values/wide-string.js";
import { formatCall } from "./arguments.js";
import { backtraceLevel, blamedLevel, setting } from "./blame.js";
import { callAt } from "./calls.js";

function compose(parts: readonly Value[], ending: string): PerlString {
  const text = parts.map((part) => toText(part)).join("") + ending;
  return withFlag(text, parts.some(isWide) || hasWideCharacter(text));
}

function placeOf(level: number): string {
  const call = callAt(level);
  return `at ${call?.file} line ${call?.line}`;
}

/** The message with the place of one call. */
export function messageAt(message: Value, level: number): Value[] {
  return [compose([message], ` ${placeOf(callAt(level) === undefined ? 0 : level)}${inputPosition()}.\n`)];
}

export function backtrace(parts: readonly Value[], first: number): PerlString {
  let trace = ` ${placeOf(first)}${inputPosition()}.\n`;
  for (let level = first + 1, call; (call = callAt(level, true)) !== undefined; level++) {
    trace += `\t${formatCall(call)} called at ${call.file} line ${call.line}\n`;
  }
  return compose(parts, trace);
}

/** An exception object is passed through as it is. */
export function longMessage(parts: Value[], extraLevels: number = 0): Value[] {
  return parts[0] instanceof Referent ? parts : [backtrace(parts, backtraceLevel(extraLevels))];
}

export function shortMessage(parts: Value[]): Value[] {
  const level = isTrue(setting("Verbose")) || parts[0] instanceof Referent ? undefined : blamedLevel();
  return level === undefined ? longMessage(parts) : [compose(parts, ` ${placeOf(level)}.\n`)];
}

export function report(message: Value[], fatal: boolean): Value {
  return fatal ? die(message) : warn(message);
}

export function croak(parts: Value[]): never {
  return die(shortMessage(parts));
}

export function carp(parts: Value[]): Value {
  return warn(shortMessage(parts));
}
