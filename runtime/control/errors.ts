/** `die` and `warn`. */
import { findGlob, GlobValue } from "../symbols/glob.js";
import { findMethod } from "../symbols/methods.js";
import { qualify } from "../symbols/names.js";
import { mainGlob } from "../symbols/special-variables.js";
import type { Code } from "../values/code.js";
import { toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { hold, retain } from "../values/lifetime.js";
import { flatten, SCALAR, toScalar, type ListOf, type PerlString, type Value } from "../values/value.js";
import { fromText, joinStrings, textOf } from "../values/wide-string.js";
import { callCode } from "./call.js";
import { program } from "./program-state.js";
import { currentSite } from "./sites.js";
import { upper } from "./upper-layers.js";

/** What `die` throws. It is no `Error`, whose stack trace would cost four times the rest. It holds a count on its value. */
export class PerlException {
  constructor(readonly value: Value) {
    retain(value);
  }
}

/** The glob of `$@`. */
export const evalError = mainGlob("@");

/** `$SIG{__DIE__}` and `$SIG{__WARN__}`. */
export const hooks: Record<"__DIE__" | "__WARN__", Value> = { __DIE__: undefined, __WARN__: undefined };

/** The sub that a value in `%SIG` stands for, if it is defined. */
export function handlerCode(handler: Value): Code | undefined {
  if (handler === undefined) return undefined;
  const isDirect = handler instanceof Referent || handler instanceof GlobValue;
  const code = isDirect ? codeOf(handler) : findGlob(qualify(toText(handler), "main"))?.code;
  return code?.body === undefined ? undefined : code;
}

/** A hook is off while it runs. */
function runHook(name: keyof typeof hooks, value: Value): boolean {
  const handler = hooks[name];
  const code = handlerCode(handler);
  if (code === undefined || code.depth > 0) return false;
  hooks[name] = undefined;
  try {
    callCode(code, [value], SCALAR);
  } finally {
    hooks[name] ??= handler;
  }
  return true;
}

/** ` at FILE line N.` and a newline. */
export function placeSuffix(): string {
  const { file, line } = currentSite();
  const ending = program.phase === "DESTRUCT" ? " during global destruction" : "";
  return `${line === 0 ? "" : ` at ${file} line ${line}`}${upper.inputPosition()}${ending}.\n`;
}

function withPlace(message: PerlString): PerlString {
  return textOf(message).endsWith("\n") ? message : joinStrings(message, fromText(placeSuffix()));
}

function exceptionOf(value: Value): PerlException {
  hold(value);
  if (hooks.__DIE__ !== undefined) runHook("__DIE__", value);
  return new PerlException(value);
}

/** Throws a value as it is. */
export function raise(value: Value): never {
  throw exceptionOf(value);
}

/** Dies with a message, and adds the place unless it ends in a newline. */
export function fail(message: string): never {
  throw exceptionOf(withPlace(fromText(message)));
}

/** A lone reference, or the list as one string. */
function messageOf(list: ListOf<Value>, operation: string): Referent | PerlString {
  const values = flatten(list);
  const first = values.length === 1 ? values[0] : undefined;
  if (typeof first === "string" || first instanceof Referent) return first;
  return values.reduce<PerlString>((message, value) => joinStrings(message, toPerlString(value, operation)), "");
}

/** V8 optimizes no function that always throws, so the work is done in those that return. */
export function die(...list: ListOf<Value>): never {
  throw exceptionOf(valueToDieWith(list));
}

function valueToDieWith(list: ListOf<Value>): Value {
  const message = messageOf(list, "die");
  if (message instanceof Referent) return message;
  if (textOf(message) !== "") return withPlace(message);
  const previous = evalError().value;
  if (previous instanceof Referent) {
    const propagate = previous.stash && findMethod(previous.stash, "PROPAGATE");
    const { file, line } = currentSite();
    return propagate ? toScalar(callCode(propagate, [previous, file, line], SCALAR)) : previous;
  }
  return withPlace(toText(previous) === "" ? "Died" : joinStrings(toPerlString(previous), "\t...propagated"));
}

export function warn(...list: ListOf<Value>): boolean {
  let message = messageOf(list, "warn");
  if (!(message instanceof Referent) && textOf(message) === "") {
    const previous = evalError().value;
    if (previous instanceof Referent) message = previous;
    else
      message =
        toText(previous) === "" ? "Warning: something's wrong" : joinStrings(toPerlString(previous), "\t...caught");
  }
  if (!(message instanceof Referent)) message = withPlace(message);
  if (!runHook("__WARN__", message)) {
    const isPlain = message instanceof Referent && message.stash === undefined;
    upper.writeDiagnostic(isPlain ? withPlace(toPerlString(message)) : toPerlString(message));
  }
  return true;
}

/** For what perl does and perl2ts does not. */
export function failUnsupported(what: string): never {
  return fail(`${what} is not supported by perl2ts`);
}
