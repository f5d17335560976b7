/** The warnings that perl itself gives, under the control of the running statement's pragmas. */
import { codePointOf } from "../values/code-points.js";
import type { Value } from "../values/value.js";
import { isNumericText } from "../values/numbers.js";
import { fromText, hasWideCharacter, textOf, WideString } from "../values/wide-string.js";
import { fail, PerlException, warn } from "./errors.js";
import { hasFeature, HINT_INTEGER } from "./hints.js";
import { culpritOf, excuseOperand, renamedOperation } from "./operand-names.js";
import { program } from "./program-state.js";
import { currentSite } from "./sites.js";
import { levelIn } from "./warning-bits.js";

/** `-W` and `-X`: all warnings or none, whatever the pragmas say. */
export const forcedWarnings: { setting: boolean | undefined } = { setting: undefined };

const trial = { isOn: false };
const WOULD_WARN = Symbol("would warn");

/** For constant folding, which perl gives up at any warning or error. */
export function resultIfQuiet<Result>(compute: () => Result): Result | undefined {
  trial.isOn = true;
  try {
    return compute();
  } catch (thrown) {
    if (thrown === WOULD_WARN || thrown instanceof PerlException) return undefined;
    throw thrown;
  } finally {
    trial.isOn = false;
  }
}

export function isWarningOn(category: string): boolean {
  if (trial.isOn) throw WOULD_WARN;
  if (forcedWarnings.setting !== undefined) return forcedWarnings.setting;
  const bits = currentSite().warnings;
  return bits === undefined ? program.warnings : (levelIn(bits, category) & 1) !== 0;
}

function report(category: string, message: string): void {
  const bits = currentSite().warnings;
  if (bits !== undefined && levelIn(bits, category) === 3) fail(message);
  warn(fromText(message));
}

/** Warns if the category is on, or dies if it is fatal. The place is added. */
export function warnIf(category: string, message: string): void {
  if (isWarningOn(category)) report(category, message);
}

/** The same, for a warning that is given unless it is switched off. */
export function warnByDefault(category: string, message: string): void {
  if (forcedWarnings.setting ?? (currentSite().warnings === undefined || isWarningOn(category)))
    report(category, message);
}

/** Some pragmas put other operators in the place of the usual ones. */
function underPragmas(operation: string): string {
  const site = currentSite();
  if (/^(bitwise|1's)/.test(operation)) return hasFeature(site, "bitwise") ? `numeric ${operation}` : operation;
  if ((site.hints & HINT_INTEGER) === 0) return operation;
  return operation.replace(/^numeric (?=.*\()|^(?=negation|p\w+crement)/, "integer ");
}

/** `position` is that of the operand, if the operation knows it. */
export function warnUninitialized(operation: string, position?: number): void {
  if (!isWarningOn("uninitialized")) return;
  const { name, operation: called } = culpritOf(operation, position);
  report("uninitialized", `Use of uninitialized value${name ? ` ${name}` : ""} in ${underPragmas(called)}`);
}

/** For an undefined key in a list of pairs. The undefined values since the last such key give no warning. */
export function emptyKey(pairs: readonly Value[], index: number): string {
  let from = index;
  while (from > 0 && pairs[from - 2] !== undefined) from -= 2;
  for (let at = Math.max(1, from - 1); at < index; at += 2)
    if (pairs[at] === undefined) excuseOperand("list assignment", at);
  warnUninitialized("list assignment", index);
  return "";
}

const ESCAPES: Readonly<Record<string, string | undefined>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\f": "\\f",
  "\\": "\\\\",
  "\0": "\\0",
};

function visibleCharacter(character: string): string {
  return /[ -~]/.test(character) ? character : `\\x{${codePointOf(character).toString(16)}}`;
}

function visibleByte(character: string): string {
  const code = character.charCodeAt(0);
  if (code > 127) return `M-${visibleByte(String.fromCharCode(code - 128))}`;
  return ESCAPES[character] ?? (code < 32 || code === 127 ? `^${String.fromCharCode(code ^ 64)}` : character);
}

/** Perl has two ways to show the start of a string, each with its own length. */
function excerpt(text: string): string {
  const [visible, longest] = hasWideCharacter(text) ? [visibleCharacter, 32] : [visibleByte, 56];
  let shown = "";
  for (const character of text) {
    if (shown.length >= longest) return `${shown}...`;
    shown += visible(character);
  }
  return shown;
}

/** Whether it is a string that warns when it is used as a number. */
export function isNoNumber(value: Value): boolean {
  return (typeof value === "string" || value instanceof WideString) && !isNumericText(textOf(value));
}

export function notNumericMessage(text: string, operation: string): string {
  return `Argument "${excerpt(text)}" isn't numeric in ${operation}`;
}

export function warnNotNumeric(text: string, operation: string): void {
  if (!isWarningOn("numeric")) return;
  report("numeric", notNumericMessage(text, underPragmas(renamedOperation(operation, text))));
}
