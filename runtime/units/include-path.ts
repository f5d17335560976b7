/** Finding Perl source through `@INC`. */
import { callList } from "../control/call.js";
import { methodList } from "../control/method-call.js";
import { warnIf } from "../control/warnings.js";
import { HAS_SYSTEM, readFileSync, statSync } from "../host/node.js";
import { Glob, GlobValue } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { EACCES, ENOENT, errorNumber, setErrno } from "../system/errno.js";
import { nodePath, pathOf, systemBytes } from "../system/paths.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { ScalarReference } from "../values/scalar.js";
import { toList, type Value } from "../values/value.js";
import { lackTranslator } from "./compile-hook.js";
import type { linesFrom } from "./hook-sources.js";
import { isFile, sourceText } from "./source-files.js";

export const includePath = mainGlob("INC");

/** Filled in by the part `everything`. */
export const hookSources: { linesFrom?: typeof linesFrom } = {};

const EMFILE = 24;

export type Operation = "require" | "do";

export interface FoundSource {
  readonly file: string;
  /** A hook's filter runs now, as a part of the file's compilation. */
  readonly read: () => string;
  /** What `%INC` gets: the file's name, or the hook that gave it. */
  readonly origin: Value;
}

/** `$!` says why. A file that is there but cannot be read ends the search. */
export class Miss {
  constructor(readonly unreadable?: string) {}
}

/** A `.pmc` file beside a module is read in its place, under the module's name. */
function hasCompiledForm(file: string, operation: Operation): boolean {
  return operation === "require" && file.endsWith(".pm") && isFile(`${file}c`);
}

function readSource(file: string, operation: Operation): FoundSource | Miss | undefined {
  try {
    const path = nodePath(file);
    // Most folders lack the file, and asking first is much cheaper than the error that reading it would make.
    if (!HAS_SYSTEM || statSync(path, { throwIfNoEntry: false }) === undefined) return setErrno(ENOENT);
    const bytes = readFileSync(hasCompiledForm(file, operation) ? nodePath(`${file}c`) : path);
    return { file, read: () => sourceText(bytes), origin: file };
  } catch (error) {
    setErrno(error);
    return [EACCES, EMFILE].includes(errorNumber()) ? new Miss(file) : undefined;
  }
}

export function isSearched(path: string): boolean {
  return !/^\.{0,2}\//.test(path);
}

function readBelow(folder: string, path: string, operation: Operation): FoundSource | Miss | undefined {
  if (!folder.includes("\0"))
    return readSource(`${folder.replace(/\/$/, "")}/${path}`.replace(/^\.\/+/, ""), operation);
  warnIf("syscalls", `Invalid \\0 character in @INC entry for ${operation}: ${folder.replace("\0", "\\0")}`);
  return setErrno(ENOENT);
}

/** `wanted` is the operand itself, for hooks. They are asked even for a path that needs no search. */
export function searchFor(wanted: Value, path: string, operation: Operation): FoundSource | Miss {
  if (pathOf(path, operation) === undefined) return new Miss();
  let found = isSearched(path) ? setErrno(ENOENT) : readSource(path, operation);
  const folders = includePath().array;
  for (let index = 0; found === undefined && index < folders.length; index++) {
    const entry = folders.get(index);
    if (entry instanceof Referent) found = askHook(entry, wanted, path);
    else if (isSearched(path)) found = readBelow(systemBytes(entry), path, operation);
  }
  return found ?? new Miss();
}

export function findSource(path: string): { readonly file: string; readonly text: string } | undefined {
  const found = searchFor(path, path, "require");
  return found instanceof Miss ? undefined : { file: found.file, text: found.read() };
}

/** A hook returns some of: text to start with, a handle, a sub that makes or filters lines in `$_`, and its state. */
function askHook(hook: Referent, wanted: Value, path: string): FoundSource | undefined {
  const callee = hook instanceof PerlArray && hook.stash === undefined ? hook.get(0) : hook;
  const isObject = callee instanceof Referent && callee.stash !== undefined;
  const answer = toList(isObject ? methodList(hook, "INC", wanted) : callList(callee, hook, wanted));
  const prefix = answer[0] instanceof ScalarReference ? answer.shift() : undefined;
  const handle = answer[0] instanceof Glob || answer[0] instanceof GlobValue ? answer.shift() : undefined;
  const filter = answer[0] instanceof Code ? answer.shift() : undefined;
  if (prefix === undefined && handle === undefined && filter === undefined) return undefined;
  const start = prefix instanceof ScalarReference ? systemBytes(prefix.target.value ?? "") : "";
  const own = includePath().hash.get(path);
  return {
    file: own === undefined ? `/loader/0x${addressOf(hook).toString(16)}/${path}` : toText(own),
    read: () =>
      start +
      (hookSources.linesFrom ?? lackTranslator("the source from a hook in @INC"))(handle, filter, answer.slice(0, 1)),
    origin: own ?? hook,
  };
}
