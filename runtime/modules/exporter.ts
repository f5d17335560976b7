/** `Exporter`. */
import { fail, warn } from "../control/errors.js";
import { methodList, methodIn } from "../control/method-call.js";
import { program } from "../control/program-state.js";
import { currentSite, siteFor } from "../control/sites.js";
import { state } from "../control/state.js";
import { upper } from "../control/upper-layers.js";
import { findGlob, glob, type Glob } from "../symbols/glob.js";
import { newArray, type PerlArray } from "../values/array.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { arrayOf } from "../values/dereference.js";
import { isAscii } from "../values/utf8.js";
import { SCALAR, toList, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { callAt } from "./carp/calls.js";
import { textArguments, type ModuleDefinition } from "./definition.js";

/** As in perl, patterns in a list of imports are for `Exporter::Heavy`, whose part brings the engine into a bundle. */
export const heavyExporter = {
  selectMatching: (_source: string, _names: readonly string[]): string[] =>
    upper.lackPart("Exporter::Heavy, needed for a pattern in a list of imports,", "Exporter_Heavy"),
};

/** Assigns to a glob as a module without `use warnings` would: only `$^W` asks for warnings of redefinition. */
export function importInto(target: Glob, value: Referent): void {
  const site = state.site;
  const replaces = target.code !== undefined && target.code !== value;
  if (replaces) state.site = siteFor({ ...currentSite(), warnings: undefined });
  target.assign(value);
  state.site = site;
  target.markImported({ CODE: "&", ARRAY: "@", HASH: "%" }[value.typeName] ?? "$");
}

function sigilOf(symbol: string): string {
  // The Unicode property takes a millisecond to compile.
  if (isAscii(symbol)) return /^\W/.test(symbol) ? symbol[0] : "";
  return /^[^\p{ID_Continue}]/u.exec(symbol)?.[0] ?? "";
}

function exportSymbol(module: string, importer: string, symbol: string): void {
  const sigil = sigilOf(symbol);
  if (!"$@%&*".includes(sigil)) fail(`Can't export symbol: ${symbol}`);
  const source = glob(`${module}::${symbol.slice(sigil.length)}`);
  const target = glob(`${importer}::${symbol.slice(sigil.length)}`);
  if (sigil === "*") target.assign(source).markImported("$@%&");
  else if (sigil === "$") importInto(target, source.scalar.reference());
  else importInto(target, sigil === "@" ? source.array : sigil === "%" ? source.hash : source.ensureCode());
}

function listed(module: string, arrayName: string): string[] {
  const array = findGlob(`${module}::${arrayName}`)?.slots.array;
  return array === undefined ? [] : textArguments(array);
}

function withoutAmpersand(symbol: string): string {
  return symbol[0] === "&" ? symbol.slice(1) : symbol;
}

function tagged(module: string, tag: string): string[] | undefined {
  const members = glob(`${module}::EXPORT_TAGS`).hash.get(fromText(tag));
  return isTrue(members) ? textArguments(arrayOf(members)) : undefined;
}

function isVerbose(): boolean {
  return isTrue(glob("Exporter::Verbose").value);
}

/** Works through `:tag`, `/pattern/` and `!` from left to right. It stops at a tag that is not defined. */
function expand(module: string, requests: string[], exportable: string[]): { symbols: string[]; complete: boolean } {
  const chosen = new Set<string>();
  let complete = true;
  for (const request of requests[0].startsWith("!") ? [":DEFAULT", ...requests] : requests) {
    const removing = request.startsWith("!");
    const wanted = removing ? request.slice(1) : request;
    let names: string[] | undefined = [wanted];
    if (wanted === ":DEFAULT") names = listed(module, "EXPORT");
    else if (wanted.startsWith(":")) names = tagged(module, wanted.slice(1));
    else if (/^\/.*\/$/s.test(wanted)) names = heavyExporter.selectMatching(wanted.slice(1, -1), exportable);
    if (names === undefined) {
      warn(fromText(`"${wanted.slice(1)}" is not defined in %${module}::EXPORT_TAGS`));
      complete = false;
      continue;
    }
    if (isVerbose()) warn(fromText(`Import ${removing ? "del" : "add"}: ${names.join(" ")} `));
    for (const name of names) {
      if (removing) chosen.delete(withoutAmpersand(name));
      else chosen.add(withoutAmpersand(name));
    }
  }
  return { symbols: [...chosen], complete };
}

function resolveRequests(module: string, requests: string[]): string[] {
  if (requests.length === 0) return listed(module, "EXPORT");
  const exportable = [...listed(module, "EXPORT"), ...listed(module, "EXPORT_OK")].map(withoutAmpersand);
  const { symbols, complete } = requests.some((request) => /^[/!:]/.test(request))
    ? expand(module, requests, exportable)
    : { symbols: requests, complete: true };
  const known = new Set(exportable);
  const isVersion = (symbol: string): boolean => /^\d/.test(symbol) && !known.has(symbol);
  const versions = symbols.filter(isVersion);
  for (const version of versions) methodIn(SCALAR, fromText(module), "VERSION", version);
  const names = symbols.filter((symbol) => !isVersion(symbol));
  if (versions.length > 0 && names.length === 0) return listed(module, "EXPORT");
  if (versions.length > 0 && names.length === 1 && names[0] === "") return [];
  const complaints = names
    .filter((name) => !known.has(withoutAmpersand(name)))
    .map((name) => `"${name}" is not exported by the ${module} module\n`);
  if (complaints.length > 0 || !complete) fail(`${complaints.join("")}Can't continue after import errors`);
  return names;
}

function checkFailures(module: string, symbols: readonly string[]): void {
  const doubtful = new Set(listed(module, "EXPORT_FAIL").map(withoutAmpersand));
  const asked = doubtful.size === 0 ? [] : symbols.filter((symbol) => doubtful.has(withoutAmpersand(symbol)));
  if (asked.length === 0) return;
  const failed = toList(methodList(fromText(module), "export_fail", asked.map(fromText)));
  for (const symbol of failed) {
    warn(fromText(`"${toText(symbol)}" is not implemented by the ${module} module on this architecture`));
  }
  if (failed.length > 0) fail("Can't continue after import errors");
}

export function exportTo(module: string, importer: string, requests: string[]): Value[] {
  const symbols = resolveRequests(module, requests);
  checkFailures(module, symbols);
  if (isVerbose()) warn(fromText(`Importing into ${importer} from ${module}: ${symbols.toSorted().join(", ")}`));
  for (const symbol of symbols) exportSymbol(module, importer, symbol);
  return [];
}

function packageAt(level: Value): string {
  const depth = toInteger(level);
  return depth === 0 ? currentSite().package : (callAt(depth)?.package ?? "main");
}

/** `export_tags` and `export_ok_tags`. */
function addTags(arrayName: string, args: PerlArray): Value[] {
  const module = currentSite().package;
  const tags = textArguments(args.length > 0 ? args : newArray(glob(`${module}::EXPORT_TAGS`).hash.keys()));
  const unknown = tags.filter((tag) => tagged(module, tag) === undefined);
  glob(`${module}::${arrayName}`).array.push(tags.flatMap((tag) => tagged(module, tag) ?? [tag]).map(fromText));
  if (unknown.length > 0 && program.warnings) warn(fromText(`${unknown.join(", ")} are not tags of ${module}`));
  return [];
}

function moduleOf(invocant: Value): string {
  return (invocant instanceof Referent ? invocant.stash?.name : undefined) ?? toText(invocant);
}

export const exporterModule: ModuleDefinition = {
  version: "5.77",
  subs: {
    import: (args) => {
      const module = moduleOf(args.get(0));
      const importer = packageAt(glob("Exporter::ExportLevel").value);
      const requests = textArguments(args, 1);
      if (module !== "Exporter" || requests[0] !== "import") return exportTo(module, importer, requests);
      exportSymbol(module, importer, "import");
      return [];
    },
    export: (args) => exportTo(moduleOf(args.get(0)), toText(args.get(1)), textArguments(args, 2)),
    export_to_level: (args) => exportTo(moduleOf(args.get(0)), packageAt(args.get(1)), textArguments(args, 3)),
    export_fail: (args) => args.values(1),
    export_tags: (args) => addTags("EXPORT", args),
    export_ok_tags: (args) => addTags("EXPORT_OK", args),
    require_version: (args) => methodIn(SCALAR, fromText(moduleOf(args.get(0))), "VERSION", args.get(1)),
  },
  setUp: () => {
    for (const name of ["Debug", "ExportLevel", "Verbose"]) {
      const setting = glob(`Exporter::${name}`);
      setting.set(setting.value ?? 0);
    }
  },
};
