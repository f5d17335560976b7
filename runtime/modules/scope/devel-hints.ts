/** Devel::Hints: the fields of statement records, read and changed. */
import { fail } from "../../control/errors.js";
import { program } from "../../control/program-state.js";
import { changeSite, siteRecord, sitesOnLines, type Site } from "../../control/sites.js";
import { state } from "../../control/state.js";
import { expectReflective, failUnreflective } from "../../control/contexts.js";
import { padOf } from "../../control/lexical-names.js";
import { glob } from "../../symbols/glob.js";
import { mainStash, Stash, stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { globOf, hashOf } from "../../values/dereference.js";
import { magicScalar } from "../../values/scalar.js";
import type { Result, Value } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";
import type { ModuleDefinition } from "../definition.js";
import { above, innermost } from "./words.js";

interface Field {
  readonly read: (record: Site, site: number) => Value;
  /** What changes in one statement of those that are set together, which start with `first`. */
  readonly change: (value: Value, record: Site, first: Site) => Partial<Site>;
}

/** The assignments to `$[` that have run: by file, then by line. */
const arrayBases = new Map<string, Map<number, number>>();

/** The last assignment up to the statement's line holds. */
function arrayBaseAt({ arrayBase, file, line }: Site): number {
  const earlier = [...(arrayBases.get(file) ?? [])].filter(([from]) => from <= line);
  return arrayBase ?? earlier.toSorted(([first], [second]) => first - second).at(-1)?.[1] ?? 0;
}

function assignArrayBase(value: Value): void {
  const { file, line } = siteRecord(state.site);
  arrayBases.set(file, (arrayBases.get(file) ?? new Map()).set(line, toInteger(value)));
}

const LAYER_KEYS = ["open<", "open>"];

function layersAt({ hintHash }: Site): string {
  return LAYER_KEYS.some((key) => hintHash.has(key)) ? LAYER_KEYS.map((key) => hintHash.get(key) ?? "").join("\0") : "";
}

function withLayers(value: Value, record: Site): Partial<Site> {
  const hintHash = new Map(record.hintHash);
  const sides = toText(value).split("\0");
  for (const [index, key] of LAYER_KEYS.entries()) {
    if (sides[index]) hintHash.set(key, sides[index]);
    else hintHash.delete(key);
  }
  return { hintHash };
}

function packageOf(value: Value): string {
  const { magic } = hashOf(value);
  return magic instanceof Stash ? magic.name : fail("The new value for cop_stash is not a symbol table");
}

/** A statement that `#line` puts in another file stays there. */
function inFile(file: string, record: Site, first: Site): Partial<Site> {
  return record.file === first.file ? { file } : {};
}

const FIELDS: Readonly<Record<string, Field>> = {
  cop_label: { read: ({ label }) => label && fromText(label), change: (value) => ({ label: toText(value) }) },
  cop_file: {
    read: ({ file }) => fromText(file),
    change: (value, record, first) => inFile(toText(value), record, first),
  },
  cop_filegv: {
    read: ({ file }) => mainStash().glob(`_<${file}`),
    change: (value, record, first) => inFile(globOf(value).shortName.replace(/^_</, ""), record, first),
  },
  cop_stashpv: {
    read: (record) => fromText(record.package),
    change: (value) => ({ package: stashNamed(toText(value)).name }),
  },
  cop_stash: {
    read: (record) => glob(`main::${record.package}::`).hash,
    change: (value) => ({ package: packageOf(value) }),
  },
  cop_seq: { read: ({ sequence }, site) => sequence ?? site, change: (value) => ({ sequence: toInteger(value) }) },
  cop_arybase: { read: arrayBaseAt, change: (value) => ({ arrayBase: toInteger(value) }) },
  cop_line: {
    read: ({ line }) => line,
    change: (value, record, first) =>
      record.file === first.file ? { line: toInteger(value) + record.line - first.line } : {},
  },
  cop_warnings: {
    read: ({ warnings }) => warnings ?? Number(program.warnings),
    change: (value) => ({ warnings: toText(value) }),
  },
  cop_io: { read: layersAt, change: withLayers },
};

/** The running statement, or the one that entered the block so many levels out. */
function siteAt(level: number): number {
  expectReflective(state.site);
  let site = state.site;
  for (let context = innermost(), rest = level; rest !== 0; rest--) {
    const outer = context.kind === "top" ? context.outer : above(context);
    if (outer === undefined || rest < 0) fail(`There is no block at level ${level}`);
    site = context.site;
    context = outer;
  }
  return site;
}

function sitesIn(code: Code): number[] {
  if (code.native || code.body === undefined) fail(`&${code.name} has no statements`);
  const { site, description } = padOf(code.body) ?? failUnreflective(`&${code.name}`);
  const sites = description.lines === undefined ? [] : sitesOnLines(site, ...description.lines);
  return sites.length > 0 ? sites : fail(`&${code.name} has no statements`);
}

function access(name: string, args: PerlArray): Result {
  const { read, change } = FIELDS[name];
  const place = args.get(0);
  const sites = place instanceof Code ? sitesIn(place) : [siteAt(toInteger(place ?? 0))];
  if (args.length > 1) {
    if (name === "cop_label" && place instanceof Code) fail("Can't set the label of a whole sub");
    const first = siteRecord(sites[0]);
    for (const site of sites) changeSite(site, change(args.get(1), siteRecord(site), first));
  }
  return read(siteRecord(sites[0]), sites[0]);
}

export function develHints(): ModuleDefinition {
  const all = Object.keys(FIELDS);
  const arrayBase = {
    get: (): Value => arrayBaseAt(siteRecord(state.site)),
    set: (_: unknown, value: Value): void => assignArrayBase(value),
  };
  return {
    version: "0.21",
    subs: Object.fromEntries(all.map((name) => [name, (args: PerlArray): Result => access(name, args)])),
    optionalExports: all,
    exportTags: { all },
    setUp: () => glob("main::[").setScalar(magicScalar(arrayBase)),
  };
}
