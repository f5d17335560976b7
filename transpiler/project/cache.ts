/** Translations kept for reuse, in memory and on disk, with V8's code cache beside them. */
import { Script } from "node:vm";
import { forcedWarnings } from "../../runtime/control/warnings.js";
import { program, type CompileRequest, type Load, type SiteTable } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { readEntry, UNITS, writeEntry } from "./cache-folder.js";
import type { ListedFacts } from "./facts.js";
import type { Mode } from "./modes.js";

export interface CachedUnit {
  /** The body of a function of `runtime` that returns the unit's `Load`. */
  readonly code: string;
  readonly table: SiteTable;
  readonly facts: ListedFacts;
  /** The offsets of the declarations of the variables that the unit asks its linkage for, in order. */
  readonly statics: readonly number[];
  readonly refusals: readonly Diagnostic[];
}

/** An entry's texts are its key and its code. The key is compared in full, so two that share a file only displace each other. */
type Stored = Omit<CachedUnit, "code">;

const MOST_IN_MEMORY = 1000;
/** A program that makes up code as it goes would otherwise fill the disk with strings that never come again. */
const MOST_EVALS_WRITTEN = 300;
const MOST_CHARACTERS_HASHED = 2048;

/** The least recently used comes first. */
const inMemory = new Map<string, CachedUnit>();
const scripts = new WeakMap<CachedUnit, Script>();
const codeCaches = new WeakMap<CachedUnit, Buffer>();
/** The units of this run whose entries have no code cache yet. */
const uncompiled = new Map<string, CachedUnit>();
let evalsWritten = 0;

/** All that a translation depends on, apart from its facts and the translator itself. */
function keyOf({ kind, file, text, wide, around, outer }: CompileRequest): string {
  const pragmas = around && [around.package, around.hints, around.warnings, [...around.hintHash.keys()]];
  const variables = Object.entries(outer ?? {}).map(([name, variable]) =>
    typeof variable === "string" ? [name, variable] : name,
  );
  return `${JSON.stringify([kind, kind === "eval" ? "" : file, wide, pragmas, variables, program.warnings, forcedWarnings.setting, program.reflective])}\n${text}`;
}

/** FNV-1a over the key's first line and a sample of the rest: `node:crypto` takes longer to load than a warm run. */
function nameOf(key: string): string {
  const header = key.indexOf("\n");
  // A module's absolute path is in the first line, and tells it from all others.
  const stride = key.startsWith('["file","/') ? key.length : Math.ceil(key.length / MOST_CHARACTERS_HASHED);
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index += index < header ? 1 : stride)
    hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return `${UNITS}/${(hash >>> 0).toString(16)}-${key.length}`;
}

function write(key: string, { code, ...stored }: CachedUnit, codeCache?: Buffer): void {
  writeEntry(nameOf(key), stored satisfies Stored, [key, code], codeCache);
}

function remember(key: string, unit: CachedUnit): CachedUnit {
  inMemory.delete(key);
  inMemory.set(key, unit);
  if (inMemory.size > MOST_IN_MEMORY) inMemory.delete(inMemory.keys().next().value!);
  return unit;
}

export function findCached(request: CompileRequest): CachedUnit | undefined {
  const key = keyOf(request);
  const known = inMemory.get(key);
  if (known !== undefined) return remember(key, known);
  const entry = readEntry<Stored>(nameOf(key));
  if (entry?.texts[0] !== key) return undefined;
  const unit = { ...entry.data, code: entry.texts[1] };
  if (entry.attachment.length > 0) codeCaches.set(unit, entry.attachment);
  // Most strings never come again, so an `eval` earns its code cache in its second run.
  else if (request.kind !== "eval" || ++evalsWritten <= MOST_EVALS_WRITTEN) uncompiled.set(key, unit);
  return remember(key, unit);
}

export function storeCached(request: CompileRequest, unit: CachedUnit): void {
  const key = keyOf(request);
  remember(key, unit);
  if (request.kind !== "eval") uncompiled.set(key, unit);
  else if (++evalsWritten > MOST_EVALS_WRITTEN) return;
  write(key, unit);
}

/** Two programs that share it can only make each other slower, for one run. */
function modesName({ file, text }: CompileRequest): string {
  return `${nameOf(`${JSON.stringify(file)}\n${text}`)}-modes`;
}

/** What the last run of a program needed. */
export function findModes(main: CompileRequest): Mode[] {
  return readEntry<Mode[]>(modesName(main))?.data ?? [];
}

export function storeModes(main: CompileRequest, modes: Mode[]): void {
  writeEntry(modesName(main), modes);
}

export function functionFor(unit: CachedUnit, filename: string): (runtime: object) => Load {
  if (!scripts.has(unit))
    scripts.set(
      unit,
      new Script(`(function (runtime) {${unit.code}\n})`, { filename, cachedData: codeCaches.get(unit) }),
    );
  return scripts.get(unit)!.runInThisContext();
}

/** For the end of a run, when V8 has compiled the functions that the program needs. */
export function saveCompiledCode(): void {
  // A check of the syntax has run none of them.
  if (!program.checkOnly) for (const [key, unit] of uncompiled) write(key, unit, scripts.get(unit)?.createCachedData());
  uncompiled.clear();
}
