/** The files that `convert` wrote, which `require` finds before it looks in `@INC`. */
import { fail } from "../control/errors.js";
import { program } from "../control/program-state.js";
import { currentSite } from "../control/sites.js";
import { basename } from "../host/node.js";
import { brokenFact, factsAssumed } from "./assumptions.js";
import { compile, type CompileRequest } from "./compile-hook.js";
import { presentName, uneditedSource } from "./converted-sources.js";
import { describeOutcome, describePragmas } from "./facts.js";
import { provide, type Part } from "./parts.js";
import type { SiteTable } from "./site-table.js";
import { isSameFile, startingPackage } from "./source-files.js";
import { Linkage, Unit, type Load, type UnitDefinition } from "./unit.js";

export interface PerlFileNames {
  /** The Perl file's name, as `convert` was given it. */
  readonly file: string;
  /** What `require` may call it, such as `Foo/Bar.pm`. */
  readonly paths?: readonly string[];
  /** Its length in bytes and the URL of the module, by which it is found from another folder. */
  readonly size?: number;
  readonly url?: string;
  /** Whether its code uses its own name. Otherwise messages keep the given one, wherever the file is now. */
  readonly usesName?: boolean;
  /** What a bundle must hold for its sake. */
  readonly needs?: readonly Part[];
}

export interface PerlFile extends UnitDefinition, PerlFileNames {}

/** By what `require` may call them, and by the last part of their names. */
const byPath = new Map<string, PerlFile[]>();
const byBasename = new Map<string, PerlFile[]>();

function addTo(files: Map<string, PerlFile[]>, key: string, file: PerlFile): void {
  files.set(key, [...(files.get(key) ?? []), file]);
}

/** Makes a converted file known. Nothing in it runs until it is required, or run as the program. */
export function perlFile(names: PerlFileNames, load: Load, table: SiteTable): PerlFile {
  provide(names.needs ?? []);
  const converted = { ...names, load, table };
  for (const path of names.paths ?? []) addTo(byPath, path, converted);
  if (names.paths !== undefined) addTo(byBasename, basename(names.file), converted);
  return converted;
}

export function convertedFilesCalled(path: string): readonly PerlFile[] {
  return byPath.get(path) ?? byPath.get(path.replace(/^(\.\/)+/, "")) ?? [];
}

/** For a file that was found by another path than any that `convert` saw. */
export function conversionOf(file: string): PerlFile | undefined {
  return byBasename.get(basename(file))?.find((converted) => isSameFile(presentName(converted), file));
}

/** Thrown through the loading of a file whose conversion rests on something that does not hold in this run. */
class Stale {
  constructor(
    readonly assumed: string,
    readonly line: number,
  ) {}
}

/**
 * Checks the file's facts as its steps go by. If one fails, a new translation of its Perl goes on from there, as under
 * `run`. That would drop edits to the TypeScript, so an edited file dies instead.
 */
export function loadConverted(converted: PerlFile, found: Omit<CompileRequest, "text">): Unit {
  const request = converted.usesName ? found : { ...found, file: converted.file };
  const { assumes } = converted.table;
  const [linkage, loader] = [new Linkage(), currentSite().package];
  if (request.kind === "main") linkage.checks = program.blocks.UNITCHECK;
  // For each number of actions done.
  const facts: Record<string, string>[] = [];
  const check = (offset: number, line: number): void => {
    const broken = brokenFact((facts[linkage.actions.length] = factsAssumed(assumes?.[offset])));
    if (broken !== undefined) throw new Stale(broken, line);
  };
  if (assumes !== undefined) {
    linkage.afterStep = (offset, outcome) => {
      const site = currentSite();
      const pragmas = assumes[offset]?.pragmas ?? describePragmas(site);
      if (describeOutcome(outcome) !== pragmas) throw new Stale(`pragmas: ${pragmas}`, site.line);
      check(offset, site.line);
    };
  }
  try {
    const assumedLoader = request.kind === "main" ? undefined : assumes?.[0]?.loader;
    if (assumedLoader !== undefined && assumedLoader !== loader) throw new Stale(`loader: ${assumedLoader}`, 1);
    check(0, 1);
    return new Unit(request.file, converted, linkage);
  } catch (thrown) {
    if (!(thrown instanceof Stale)) throw thrown;
    linkage.afterStep = undefined;
    const { text, statics } = uneditedSource(converted) ?? failAsStale(thrown, request.file);
    for (let done = 0; done < linkage.actions.length; done++) facts[done] ??= facts[done - 1];
    const home = request.kind === "main" ? undefined : startingPackage(text, loader);
    return compile({ ...request, text, package: home, begun: { linkage, facts, statics } });
  }
}

function failAsStale({ assumed, line }: Stale, file: string): never {
  return fail(
    `The conversion assumed what does not hold in this run (${assumed}) at ${file} line ${line}.\n` +
      "Convert the file under the conditions of this run, or mend its TypeScript and the `assumes` of its table.\n",
  );
}
