/** What a converted file calls while it loads. */
import { program } from "../control/program-state.js";
import { currentSite } from "../control/sites.js";
import { declareSubIn, defineSub, phaseCode, type SubOptions } from "../control/subs.js";
import { warnIf } from "../control/warnings.js";
import { defineFormat } from "../formats/index.js";
import { openDataHandle } from "../io/lifecycle.js";
import { glob, type Glob } from "../symbols/glob.js";
import { isAlwaysInMain, qualify } from "../symbols/names.js";
import { boundGlobs, stashNamed } from "../symbols/stash.js";
import { newVersion } from "../text/versions.js";
import { PerlArray } from "../values/array.js";
import type { Body, Code, Container } from "../values/code.js";
import { PerlHash } from "../values/hash.js";
import { retainItem } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import { useBody, type ImportList } from "./compile-step.js";
import { sharedGlobs } from "./compile-warnings.js";
import { useVersionBody, versionFromSource } from "./perl-version.js";
import type { LaterPhase } from "./phases.js";
import { openAtEnding } from "./source-files.js";
import { loadingUnit, type Linkage, type Piece } from "./unit.js";

/** The glob that code is bound to, even if it is later deleted from its package. */
export function bindGlob(linkage: Linkage, qualifiedName: string): Glob {
  let found = linkage.globs.get(qualifiedName);
  if (found === undefined) {
    found = glob(qualifiedName);
    (boundGlobs.has(found) ? sharedGlobs : boundGlobs).add(found);
    linkage.globs.set(qualifiedName, found);
  }
  return found;
}

/** Perl makes a package's array or hash as it compiles a mention. The special ones are made when they are used. */
export function makeSlot(found: Glob, sigil: string): void {
  if (isAlwaysInMain(found.shortName)) return;
  if (sigil === "@") void found.array;
  else if (sigil === "%") void found.hash;
}

/** A package variable, sub or handle, by its full name. */
export function symbol(qualifiedName: string): Glob {
  return bindGlob(loadingUnit().linkage, qualifiedName);
}

/** With the count that its `my` hands to a block, if it ever does. */
export function newStatic(sigil: string): Container {
  const variable = sigil === "@" ? new PerlArray([]) : sigil === "%" ? new PerlHash() : new Scalar(undefined, 0);
  variable.count = 1;
  return variable;
}

function expect<Kind>(variable: unknown, kind: abstract new (...args: never[]) => Kind): Kind {
  if (variable instanceof kind) return variable;
  throw new Error("A converted file asked for a variable of another kind than its translation made");
}

/** A lexical that exists since compile time, because named subs, `BEGIN` blocks or several pieces of the body use it. */
export function staticScalar(): Scalar {
  return expect(
    loadingUnit().variable(() => newStatic("$")),
    Scalar,
  );
}

export function staticArray(): PerlArray {
  return expect(
    loadingUnit().variable(() => newStatic("@")),
    PerlArray,
  );
}

export function staticHash(): PerlHash {
  return expect(
    loadingUnit().variable(() => newStatic("%")),
    PerlHash,
  );
}

function outerVariable(name: string, forGood: boolean): unknown {
  const variable = loadingUnit().linkage.outer[name];
  if (forGood) retainItem(variable);
  return variable;
}

/** In a string `eval`, a lexical of the code around it. A named sub keeps it alive for good. */
export function outerScalar(name: string, forGood: boolean = false): Scalar {
  return expect(outerVariable(name, forGood), Scalar);
}

export function outerArray(name: string, forGood: boolean = false): PerlArray {
  return expect(outerVariable(name, forGood), PerlArray);
}

export function outerHash(name: string, forGood: boolean = false): PerlHash {
  return expect(outerVariable(name, forGood), PerlHash);
}

/** A piece of the file's body. */
export function body(piece: Piece): void {
  loadingUnit().pieces.push(piece);
}

/** A lexical sub comes with its glob. */
function subGlob(name: string | Glob): Glob {
  return typeof name !== "string" ? name : glob(qualify(name, currentSite().package));
}

export function sub(name: string | Glob, code: Body, options: SubOptions = {}): void {
  loadingUnit().act(() => void defineSub(subGlob(name), code, options), code);
}

export function declareSub(name: string | Glob, options: SubOptions = {}): void {
  loadingUnit().act(() => declareSubIn(subGlob(name), options));
}

export function installFormat(name: string, code: Body): Code {
  const lines = phaseCode("__ANON__", code);
  defineFormat(subGlob(name), lines);
  return lines;
}

export function format(name: string, code: Body): void {
  loadingUnit().act(() => void installFormat(name, code), code);
}

export function use(module: string, list: ImportList = [], version?: string): void {
  loadingUnit().step(useBody(module, "import", list, version));
}

export function no(module: string, list: ImportList = [], version?: string): void {
  loadingUnit().step(useBody(module, "unimport", list, version));
}

/** `use Module ()`. */
export function useWithoutImport(module: string, version?: string): void {
  loadingUnit().step(useBody(module, undefined, [], version));
}

/** `use v5.36`, or `no v5.36`. */
export function useVersion(version: string, keyword: "use" | "no" = "use"): void {
  loadingUnit().step(useVersionBody(keyword, version));
}

/** The end of a block whose steps put references in `%^H`, so many times. */
export function endHints(count: number = 1): void {
  const unit = loadingUnit();
  unit.act(() => unit.linkage.releaseHints(count));
}

/** Before a string `eval`, for which the objects in `%^H` live on. */
export function keepHints(): void {
  const unit = loadingUnit();
  unit.act(() => unit.linkage.keepHints());
}

/** A function that returns nothing gives `undefined`, which is a result. */
function asBody(piece: Piece): Body {
  return piece as Body;
}

export function begin(code: Piece): void {
  loadingUnit().step(asBody(code));
}

export function schedule(linkage: Linkage, name: LaterPhase, code: Body): Code {
  const block = phaseCode(name, code);
  const isLate =
    (name === "CHECK" && program.phase !== "START") ||
    (name === "INIT" && !["START", "CHECK", "INIT"].includes(program.phase));
  if (isLate) warnIf("void", `Too late to run ${name} block`);
  else (name === "UNITCHECK" ? linkage.checks : program.blocks[name]).push(block);
  return block;
}

/** `END {...}` and the like. */
export function phase(name: LaterPhase, piece: Piece): void {
  const [unit, code] = [loadingUnit(), asBody(piece)];
  unit.act(() => void schedule(unit.linkage, name, code), code);
}

export function createPackage(name: string, version: string | undefined): void {
  const stash = stashNamed(name);
  if (version !== undefined) stash.glob("VERSION").set(newVersion(versionFromSource(version)));
}

/** `package NAME`, which makes the package exist. Which package a statement is in comes from the file's table. */
export function declarePackage(name: string, version?: string): void {
  loadingUnit().act(() => createPackage(name, version));
}

/** `__DATA__`: the bytes of the file from the line after it, or the whole file and that line's offset. */
export function dataSection(
  packageName: string,
  bytes: string,
  options: { offset?: number; utf8?: boolean } = {},
): void {
  const { offset = 0, utf8 = false } = options;
  const [source, start] = openAtEnding(loadingUnit().file, bytes.slice(offset)) ?? [bytes, offset];
  openDataHandle(glob(`${packageName}::DATA`), source, start, utf8);
}
