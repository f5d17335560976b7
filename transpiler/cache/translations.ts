/** Translations kept for reuse, in memory and on disk, with V8's code cache beside them. */
import { forcedWarnings } from "../../runtime/control/warnings.js";
import { bundles } from "../../runtime/host/bundles.js";
import type { Buffer } from "../../runtime/host/node.js";
import { describeHints, program, type CompileRequest } from "../../runtime/internal.js";
import { codeCacheOf, dataOf, restoreUnit, type CachedUnit, type UnitData } from "./compiled-code.js";
import { EvalPack } from "./eval-pack.js";

const MOST_IN_MEMORY = 1000;
const MOST_PACKS = 100;
const MOST_CHARACTERS_HASHED = 2048;

/** The least recently used comes first. */
const inMemory = new Map<string, CachedUnit>();
/** The files of this run whose entries have no code cache yet. */
const uncompiled = new Map<string, CachedUnit>();
/** By the file that the `eval` statements are in. */
const packs = new Map<string, EvalPack>();

/** All that a translation depends on, apart from its facts and the translator itself. */
function keyOf({ kind, file, text, wide, around, outer, package: home }: CompileRequest): string {
  const pragmas = around ? [around.package, around.hints, around.warnings, describeHints(around.hintHash)] : home;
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
  return `${(hash >>> 0).toString(16)}-${key.length}`;
}

/** The key is compared in full, so two keys that share a file's name only displace each other. */
function write(key: string, unit: CachedUnit, codeCache?: Buffer): void {
  bundles.cache.write(nameOf(key), dataOf(unit), [key, unit.code], codeCache);
}

function read(key: string): CachedUnit | undefined {
  const entry = bundles.cache.read<UnitData>(nameOf(key));
  if (entry?.texts[0] !== key) return undefined;
  const unit = restoreUnit(entry.data, entry.texts[1], entry.attachment);
  if (entry.attachment.length === 0) uncompiled.set(key, unit);
  return unit;
}

function packFor({ around }: CompileRequest): EvalPack {
  const file = around?.file ?? "";
  // Strings have a new name in each run, and `#line` can make up any number of names.
  const home = file.includes("(eval ") || (packs.size >= MOST_PACKS && !packs.has(file)) ? "" : file;
  if (!packs.has(home)) packs.set(home, new EvalPack(`${nameOf(`${JSON.stringify(home)}\n`)}-evals`));
  return packs.get(home)!;
}

function remember(key: string, unit: CachedUnit): CachedUnit {
  inMemory.delete(key);
  inMemory.set(key, unit);
  if (inMemory.size > MOST_IN_MEMORY) inMemory.delete(inMemory.keys().next().value!);
  return unit;
}

export function findCached(request: CompileRequest): CachedUnit | undefined {
  const key = keyOf(request);
  const unit = inMemory.get(key) ?? (request.kind === "eval" ? packFor(request).find(key) : read(key));
  return unit && remember(key, unit);
}

export function storeCached(request: CompileRequest, unit: CachedUnit): void {
  const key = keyOf(request);
  remember(key, unit);
  if (request.kind === "eval") return packFor(request).add(key, unit);
  uncompiled.set(key, unit);
  write(key, unit);
}

/** Two programs that share it can only make each other slower, for one run. */
function modesName({ file, text }: CompileRequest): string {
  return `${nameOf(`${JSON.stringify(file)}\n${text}`)}-modes`;
}

/** What the last run of a program needed. */
export function findModes(main: CompileRequest): string[] {
  return bundles.cache.read<string[]>(modesName(main))?.data ?? [];
}

export function storeModes(main: CompileRequest, modes: string[]): void {
  bundles.cache.write(modesName(main), modes);
}

export function saveEvals(): void {
  for (const pack of packs.values()) pack.save();
}

/** For the end of a run, when V8 has compiled the functions that the program needs. */
export function saveCompiledCode(): void {
  saveEvals();
  // A check of the syntax has run none of them.
  if (!program.checkOnly) for (const [key, unit] of uncompiled) write(key, unit, codeCacheOf(unit));
  uncompiled.clear();
}
