/** Finding Perl source through `@INC`. */
import { readFileSync, statSync } from "node:fs";
import { call, callList } from "../control/call.js";
import { methodList } from "../control/method-call.js";
import { local } from "../control/local.js";
import { enter, leave } from "../control/scope.js";
import { readline } from "../io/index.js";
import { Glob, GlobValue } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { ENOENT, setErrno } from "../system/errno.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { isTrue, toText } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { ScalarReference } from "../values/scalar.js";
import { isAscii } from "../values/utf8.js";
import { toList, type Value } from "../values/value.js";

export const includePath = mainGlob("INC");
const topic = mainGlob("_");
const recordSeparator = mainGlob("/");

export interface FoundSource {
  readonly file: string;
  readonly text: string;
  /** What `%INC` gets: the file's name, or the hook that gave it. */
  readonly origin: Value;
}

/** UTF-16 source is read as the UTF-8 that perl turns it into. */
export function sourceText(bytes: Buffer): string {
  const marked = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const unmarked = bytes.length >= 4 && bytes[0] !== bytes[1];
  const isBig = marked === 0xfeff || (unmarked && bytes[0] === 0 && bytes[2] === 0);
  const isLittle = marked === 0xfffe || (unmarked && bytes[1] === 0 && bytes[3] === 0);
  if (!isBig && !isLittle) return bytes.toString("latin1");
  const text = Buffer.from(new TextDecoder(isBig ? "utf-16be" : "utf-16le").decode(bytes)).toString("latin1");
  // Perl reads it as if under `use utf8`. That goes before the first code, so that `#!`, POD and line numbers stay.
  return text.replace(/^(?:[ \t\r]*(?:#.*\r?)?\n|=[a-z][^]*?\n=cut.*\r?\n)*/, "$&BEGIN { $$^H |= 0x800000 } ");
}

function readSource(file: string): FoundSource | undefined {
  try {
    const path = isAscii(file) ? file : Buffer.from(file, "latin1");
    // Most folders lack the file, and asking first is much cheaper than the error that reading it would make.
    if (statSync(path, { throwIfNoEntry: false }) === undefined) return setErrno(ENOENT);
    return { file, text: sourceText(readFileSync(path)), origin: file };
  } catch (error) {
    setErrno(error);
    return undefined;
  }
}

export function isSearched(path: string): boolean {
  return !/^\.{0,2}\//.test(path);
}

export function findSource(path: string): FoundSource | undefined {
  if (!isSearched(path)) return readSource(path);
  const folders = includePath().array;
  for (let index = 0; index < folders.length; index++) {
    const entry = folders.get(index);
    const isHook = entry instanceof Referent;
    const found = isHook
      ? askHook(entry, path)
      : readSource(`${toText(entry).replace(/\/$/, "")}/${path}`.replace(/^\.\//, ""));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A hook returns some of: text to start with, a handle, a sub that makes or filters lines in `$_`, and its state. */
function askHook(hook: Referent, path: string): FoundSource | undefined {
  const callee = hook instanceof PerlArray && hook.stash === undefined ? hook.get(0) : hook;
  const isObject = callee instanceof Referent && callee.stash !== undefined && !(callee instanceof Code);
  const answer = toList(isObject ? methodList(hook, "INC", path) : callList(callee, hook, path));
  const prefix = answer[0] instanceof ScalarReference ? answer.shift() : undefined;
  const handle = answer[0] instanceof Glob || answer[0] instanceof GlobValue ? answer.shift() : undefined;
  const filter = answer[0] instanceof Code ? answer.shift() : undefined;
  if (prefix === undefined && handle === undefined && filter === undefined) return undefined;
  let text = prefix instanceof ScalarReference ? toText(prefix.target.value) : "";
  enter();
  local(recordSeparator(), "\n");
  for (let more = handle !== undefined || filter !== undefined; more;) {
    const line = handle === undefined ? undefined : readline(handle);
    const variable = local(topic(), line ?? "");
    more = filter === undefined ? line !== undefined : isTrue(call(filter, 0, answer.slice(0, 1)));
    text += toText(variable.value);
    if (handle !== undefined && line === undefined) more = false;
  }
  leave();
  const own = includePath().hash.get(path);
  return {
    file: own === undefined ? `/loader/0x${addressOf(hook).toString(16)}/${path}` : toText(own),
    text,
    origin: own ?? hook,
  };
}
