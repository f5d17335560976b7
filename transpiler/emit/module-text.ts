/** An emitted unit as the text of a module, or of a function to run at once. */
import type { ProgramSettings, SiteTable } from "../../runtime/internal.js";
import { isTooDeepToCheck } from "./flow-depth.js";
import { Printer } from "./print.js";
import { propertyKey, quoted } from "./quoting.js";
import { apply, arrayLiteral, atom, objectLiteral, perform, UNDEFINED, type Code, type Line } from "./tree.js";
import type { EmittedUnit } from "./unit.js";

/** The body of a function of `runtime` that returns what the code gives. */
export function javaScriptFor(code: Code, imports: ReadonlySet<string>): string {
  const text = new Printer("javascript").print([{ form: "return", value: code }]);
  return `"use strict"; const { ${[...imports].join(", ")} } = runtime;\n${text}`;
}

function dataLiteral(data: unknown, key?: string): Code {
  if (typeof data === "string") return data.includes("\n") ? atom(JSON.stringify(data), "defined") : quoted(data, true);
  if (typeof data === "number") return atom(key === "hints" ? `0x${data.toString(16)}` : String(data), "number");
  if (typeof data === "boolean" || data === null) return atom(String(data), "other");
  if (Array.isArray(data)) return arrayLiteral(data.map((member) => dataLiteral(member)));
  if (typeof data !== "object") return UNDEFINED;
  return objectLiteral(
    Object.entries(data).map(([name, value]) => [
      propertyKey(name),
      value === undefined ? undefined : dataLiteral(value, name),
    ]),
  );
}

export function dataText(data: unknown): string {
  return new Printer("typescript").print([perform(dataLiteral(data))]).slice(0, -1);
}

/** What a module offers to TypeScript, and the names that this takes from the runtime. */
export interface ModuleExports {
  readonly text: string;
  readonly values: readonly string[];
  readonly types: readonly string[];
}

export interface ModuleOptions {
  /** The Perl file's name, as messages give it. */
  readonly file: string;
  /** Its length in bytes, if there is such a file. */
  readonly size: number | undefined;
  readonly usesName: boolean;
  /** What `require` may call it. */
  readonly paths: readonly string[];
  /** The modules to import, so that the files in them can be required. */
  readonly dependencies: readonly string[];
  /** The parts that a bundle must hold for it: exports of `perl2ts/modules`, or `translator`. */
  readonly needs?: readonly string[];
  /** Present if it runs when Node is started with it. */
  readonly script: ProgramSettings | undefined;
  readonly exports?: ModuleExports;
}

const UNCHECKED =
  "// @ts-nocheck: a sub or a block here has more branches than tsc can follow. Split it, and remove this line.";

const TYPES = ["Glob", "Item", "PerlArray", "PerlHash", "Result", "Scalar", "Value"];

/** In braces, over as many lines as it needs. */
export function nameList(names: readonly string[]): string {
  const flat = names.join(", ");
  return flat.length < 80 ? `{ ${flat} }` : `{\n${`${flat},`.replaceAll(/(.{1,110},)(?: |$)/g, "  $1\n")}}`;
}

/** Each field starts a line, and so does each change of pragmas. */
function tableText({ pragmas = [], ...table }: SiteTable): string {
  const changes = pragmas.map(dataText);
  const fields = Object.entries(table)
    .filter(
      ([name, value]) =>
        typeof value === "number" || (name === "assumes" && value) || Object.keys(value ?? {}).length > 0,
    )
    .map(([name, value]) => `${name}: ${dataText(value)}`);
  const listed = changes.length > 1 ? `\n${changes.map((change) => `  ${change},\n`).join("")}` : changes.join("");
  if (changes.length > 0) fields.splice(1, 0, `pragmas: [${listed}]`);
  const flat = `{ ${fields.join(", ")} }`;
  return flat.length < 90 && !flat.includes("\n") ? flat : `{\n${`${fields.join(",\n")},`.replaceAll(/^/gm, "  ")}\n}`;
}

function declaration(name: string, value: Code, annotation?: string): string {
  return new Printer("typescript").print([{ form: "declare", keyword: "const", name, annotation, value }]);
}

/** The part of a module that does not depend on the other files of its project. */
export interface PrintedUnit {
  readonly text: string;
  readonly imports: readonly string[];
  readonly isTooDeepToCheck: boolean;
}

/** The package and the short name that `symbol("Package::name")` binds. */
function symbolIn(line: Line): { home: string; short: string; name: string } | undefined {
  if (line.form !== "declare" || line.value?.form !== "call") return undefined;
  const [callee, operand] = [line.value.callee, line.value.operands.at(0)];
  if (callee.form !== "atom" || callee.text !== "symbol" || operand?.form !== "atom") return undefined;
  const found = /^"(\w+(?:::\w+)*)::([^"\\:']+)"$/.exec(operand.text);
  // TypeScript would take `toString` and its like for the methods of every object.
  return found === null || found[2] in {} ? undefined : { home: found[1], short: found[2], name: line.name };
}

/**
 * A group of bindings of globs, by package. Any other line stays.
 *
 *     const ISA = symbol("A::ISA"), B_f = symbol("B::f");   →   const { ISA } = symbols("A"), { f: B_f } = symbols("B");
 */
function byPackage(group: Line): Line[] {
  if (group.form !== "group" || group.lines.length < 2 || !group.lines.some(symbolIn)) return [group];
  const packages = new Map<string, string[]>();
  for (const { home, short, name } of group.lines.flatMap((line) => symbolIn(line) ?? [])) {
    if (!packages.has(home)) packages.set(home, []);
    packages.get(home)!.push(short === name ? name : `${/^[A-Za-z_]\w*$/.test(short) ? short : `"${short}"`}: ${name}`);
  }
  const lines = [...packages].map(([home, names]): Line => {
    const value = apply(atom("symbols", "other"), [quoted(home)], "other");
    return { form: "declare", keyword: "const", name: nameList(names), value };
  });
  return [...lines, ...group.lines.filter((line) => symbolIn(line) === undefined)];
}

export function printUnit(unit: EmittedUnit): PrintedUnit {
  const sites = `const sites: SiteTable = ${tableText(unit.table)};`;
  const load = unit.load.form === "arrow" ? { ...unit.load, body: unit.load.body.flatMap(byPackage) } : unit.load;
  const text = `${declaration("load", load, "Load")}\n\n/** What holds at each line of the Perl file, for \`at\`. */\n${sites}`;
  return { text, imports: [...unit.imports, "symbols"], isTooDeepToCheck: isTooDeepToCheck(unit.load) };
}

function runStatement(settings: ProgramSettings): string {
  const given = Object.entries(settings).filter(([, value]) => value === true || Object.keys(value ?? {}).length > 0);
  const args = [atom("import.meta.url", "other"), atom("perl", "other")];
  if (given.length > 0) args.push(dataLiteral(Object.fromEntries(given)));
  return new Printer("typescript").print([perform(apply(atom("runIfMain", "other"), args, "other"))]);
}

export function typeScriptFor(
  unit: PrintedUnit,
  { file, size, usesName, paths, dependencies, needs = [], script, exports }: ModuleOptions,
): string {
  const parts = needs.map((name) => atom(name === "translator" ? name : `builtIn.${name}`, "other"));
  const names = objectLiteral([
    ["file", dataLiteral(file)],
    ["paths", paths.length > 0 ? dataLiteral(paths) : undefined],
    ["size", size === undefined ? undefined : dataLiteral(size)],
    ["usesName", usesName ? dataLiteral(true) : undefined],
    ["url", atom("import.meta.url", "other")],
    ["needs", parts.length > 0 ? arrayLiteral(parts) : undefined],
  ]);
  const text = [
    unit.text,
    `export ${declaration("perl", apply(atom("perlFile", "other"), [names, atom("load", "other"), atom("sites", "other")], "other"))}`,
    ...(script ? [runStatement(script)] : []),
    ...(exports ? [exports.text] : []),
  ].join("\n\n");
  const isUsed = (name: string): boolean =>
    !["enter", "leave", "enterIteration", "symbol", "symbols"].includes(name) || text.includes(`${name}(`);
  const values = [...unit.imports, "perlFile", ...(script ? ["runIfMain"] : []), ...(exports?.values ?? [])]
    .filter(isUsed)
    .toSorted();
  const annotations = TYPES.filter((type) => new RegExp(`: ${type}\\b`).test(unit.text));
  const types = ["Load", "SiteTable", ...annotations, ...(exports?.types ?? [])].toSorted();
  const imports = [
    ...(unit.isTooDeepToCheck ? [UNCHECKED] : []),
    `import ${nameList([...values, ...types.map((type) => `type ${type}`)])} from "perl2ts/runtime";`,
    ...(needs.some((name) => name !== "translator") ? ['import * as builtIn from "perl2ts/modules";'] : []),
    ...(needs.includes("translator") ? ['import { translator } from "perl2ts/translator";'] : []),
    ...dependencies.map((path) => `import ${JSON.stringify(path)};`),
  ];
  return `${imports.join("\n")}\n\n${text}\n`;
}
