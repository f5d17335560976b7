/** The warnings that perl itself gives, under the control of the running statement's pragmas. */
import { operationKey } from "../ops/operation-names.js";
import { codePointOf } from "../values/code-points.js";
import { type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { fail, warn } from "./errors.js";
import { program } from "./program-state.js";
import { currentSite } from "./sites.js";
import { levelIn } from "./warning-bits.js";

/** `-W` and `-X`: all warnings or none, whatever the pragmas say. */
export const forcedWarnings: { setting: boolean | undefined } = { setting: undefined };

export function isWarningOn(category: string): boolean {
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

const lastMiss: { key: Value } = { key: undefined };

/** An element was undefined. If that leads to a warning, this is the key that it names. */
export function noteMiss(key: Value): undefined {
  lastMiss.key = key;
  return undefined;
}

/** The table has `{?}` or `[?]` for a key that is computed, and one name for all positions where only one can be meant. */
function operandName(operation: string, position: number): string | undefined {
  const names = currentSite().operands?.get(operationKey(operation));
  const name = names?.[0].startsWith("*") ? names[0].slice(1) : names?.[position];
  const { key } = lastMiss;
  if (!name?.includes("?")) return name;
  return typeof key === "string" || typeof key === "number"
    ? name.replace("{?}", () => `{"${key}"}`).replace("[?]", `[${key}]`)
    : undefined;
}

export function warnUninitialized(operation: string, position: number = 0): void {
  if (!isWarningOn("uninitialized")) return;
  const name = operandName(operation, position);
  report("uninitialized", `Use of uninitialized value${name ? ` ${name}` : ""} in ${operation}`);
}

const ESCAPES: Readonly<Record<string, string | undefined>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\f": "\\f",
  "\\": "\\\\",
  "\0": "\\0",
};

function visible(character: string): string {
  const code = Number(codePointOf(character));
  if (code > 255) return `\\x{${code.toString(16)}}`;
  if (code > 127) return `M-${visible(String.fromCharCode(code - 128))}`;
  return ESCAPES[character] ?? (code < 32 || code === 127 ? `^${String.fromCharCode(code ^ 64)}` : character);
}

export function warnNotNumeric(text: string, operation: string): void {
  if (!isWarningOn("numeric")) return;
  const shown = Array.from(text.slice(0, 32), visible).join("") + (text.length > 32 ? "..." : "");
  report("numeric", `Argument "${shown}" isn't numeric in ${operation}`);
}
