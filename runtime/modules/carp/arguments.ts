/** How a backtrace shows a call and its arguments. */
import { callCode } from "../../control/call.js";
import { hooks, PerlException } from "../../control/errors.js";
import { evaluate } from "../../control/eval.js";
import { errno } from "../../host/c-library.js";
import { findMethod } from "../../symbols/methods.js";
import { codePointOf } from "../../values/code-points.js";
import type { Code } from "../../values/code.js";
import { describeReference, isTrue, toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { codeOf } from "../../values/dereference.js";
import { SCALAR, toScalar, type Value } from "../../values/value.js";
import { setting } from "./blame.js";
import { ARGUMENTS_NOT_SET, type Call } from "./calls.js";

const PLAIN_NUMBER = /^-?\d+(?:\.\d*)?(?:e[-+]?\d+)?$/i;

/** The characters that fit the limit, and the dots that stand for the rest. */
function shorten(text: string, limit: Value): [kept: string, dots: string] {
  const length = toInteger(limit);
  const characters = length > 2 && text.length > length ? Array.from(text) : [];
  return length > 2 && characters.length > length ? [characters.slice(0, length - 3).join(""), "..."] : [text, ""];
}

function escapeUnprintable(text: string): string {
  return text.replaceAll(/[^ -~]/gu, (character) => `\\x{${codePointOf(character).toString(16)}}`);
}

function argumentLimit(): Value {
  return setting("MaxArgLen") ?? (setting("VERSION") === undefined ? 64 : 0);
}

/** `Regexp::CARP_TRACE`. */
export function formatPattern(pattern: Value): string {
  const text = escapeUnprintable(toText(pattern));
  const [, flags = "", source = text] = /^\(\?\^?([a-z]*)(?:-[a-z]*)?:(.*)\)$/s.exec(text) ?? [];
  const [kept, dots] = shorten(source, argumentLimit());
  return `qr(${kept})${dots}${flags}`;
}

let isFormatting = false;

/** `undefined` if the formatter dies. One that uses Carp itself is not called again from there. */
function tryFormatter(formatter: Code | undefined, reference: Referent): string | undefined {
  if (formatter === undefined || isFormatting) return undefined;
  const [hook, errorNumber] = [hooks.__DIE__, errno.number];
  hooks.__DIE__ = undefined;
  isFormatting = true;
  try {
    const outcome = evaluate({ kind: "block", text: undefined }, SCALAR, () =>
      callCode(formatter, [reference], SCALAR),
    );
    return outcome instanceof PerlException ? undefined : toText(toScalar(outcome));
  } finally {
    isFormatting = false;
    hooks.__DIE__ = hook;
    errno.number = errorNumber;
  }
}

export function formatArgument(value: Value): string {
  if (value === undefined) return "undef";
  if (value instanceof Referent) {
    const general = setting("RefArgFormatter");
    return (
      tryFormatter(value.stash && findMethod(value.stash, "CARP_TRACE"), value) ??
      tryFormatter(general === undefined ? undefined : codeOf(general, true), value) ??
      toText(describeReference(value))
    );
  }
  const text = toText(value);
  if (PLAIN_NUMBER.test(text)) return text;
  const [kept, dots] = shorten(text, argumentLimit());
  return `"${escapeUnprintable(kept.replaceAll(/["\\$@]/g, "\\$&"))}"${dots}`;
}

function formatArguments(args: readonly Value[]): string {
  if (args[0] === ARGUMENTS_NOT_SET) return `(${ARGUMENTS_NOT_SET})`;
  const limit = setting("MaxArgNums") ?? (setting("VERSION") === undefined ? 8 : 0);
  const count = isTrue(limit) ? Math.max(0, toInteger(limit)) : Infinity;
  const shown: string[] = [];
  for (const value of args.slice(0, count)) shown.push(formatArgument(value));
  return `(${[...shown, ...(args.length > count ? ["..."] : [])].join(", ")})`;
}

export function formatCall({ sub = "", args, evalText, isRequire }: Call): string {
  if (evalText === undefined) return sub === "(eval)" ? "eval {...}" : sub + (args ? formatArguments(args) : "");
  if (isRequire) return `require ${evalText}`;
  const escaped = evalText.replace(/\n;$/, "").replaceAll(/[\\']/g, "\\$&");
  return `eval '${shorten(escaped, setting("MaxEvalLen")).join("")}'`;
}
