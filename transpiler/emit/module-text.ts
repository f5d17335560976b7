/** An emitted unit as the text of a module, or of a function to run at once. */
import type { ProgramSettings, SiteTable } from "../../runtime/internal.js";
import { Printer } from "./print.js";
import { propertyKey, quoted } from "./quoting.js";
import { apply, arrayLiteral, atom, objectLiteral, perform, UNDEFINED, type Code } from "./tree.js";
import type { EmittedUnit } from "./unit.js";

/** The body of a function of `runtime` that returns what the code gives. */
export function javaScriptFor(code: Code, imports: ReadonlySet<string>): string {
  const text = new Printer("javascript").print([{ form: "return", value: code }]);
  return `"use strict"; const { ${[...imports].join(", ")} } = runtime;\n${text}`;
}

function dataLiteral(data: unknown, key?: string): Code {
  if (typeof data === "string") return quoted(data, true);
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

export interface ModuleOptions {
  /** The Perl file's name, as messages give it. */
  readonly file: string;
  /** What `require` may call it. */
  readonly paths: readonly string[];
  /** The modules to import, so that the files in them can be required. */
  readonly dependencies: readonly string[];
  /** Present if it runs when Node is started with it. */
  readonly script: ProgramSettings | undefined;
}

const TYPES = ["Glob", "Item", "PerlArray", "PerlHash", "Result", "Scalar", "Value"];

function importList(names: readonly string[]): string {
  const flat = names.join(", ");
  return flat.length < 80 ? `{ ${flat} }` : `{\n${`${flat},`.replaceAll(/(.{1,110},)(?: |$)/g, "  $1\n")}}`;
}

function tableLiteral(table: SiteTable): Code {
  return dataLiteral({ ...table, operands: Object.keys(table.operands ?? {}).length > 0 ? table.operands : undefined });
}

function declaration(name: string, value: Code, annotation?: string): string {
  return new Printer("typescript").print([{ form: "declare", keyword: "const", name, annotation, value }]);
}

/** The part of a module that does not depend on the other files of its project. */
export interface PrintedUnit {
  readonly text: string;
  readonly imports: readonly string[];
}

export function printUnit(unit: EmittedUnit): PrintedUnit {
  const sites = declaration("sites", tableLiteral(unit.table), "SiteTable");
  const text = `${declaration("load", unit.load, "Load")}\n\n/** What holds at each line of the Perl file, for \`at\`. */\n${sites}`;
  return { text, imports: [...unit.imports] };
}

function runStatement(settings: ProgramSettings): string {
  const given = Object.entries(settings).filter(([, value]) => value === true || Object.keys(value ?? {}).length > 0);
  const args = [atom("import.meta.url", "other"), atom("perl", "other")];
  if (given.length > 0) args.push(dataLiteral(Object.fromEntries(given)));
  return new Printer("typescript").print([perform(apply(atom("runIfMain", "other"), args, "other"))]);
}

export function typeScriptFor(unit: PrintedUnit, { file, paths, dependencies, script }: ModuleOptions): string {
  const names = dataLiteral({ file, paths: paths.length > 0 ? paths : undefined });
  const text = [
    unit.text,
    `export ${declaration("perl", apply(atom("perlFile", "other"), [names, atom("load", "other"), atom("sites", "other")], "other"))}`,
    ...(script ? [runStatement(script)] : []),
  ].join("\n\n");
  const isUsed = (name: string): boolean =>
    !["enter", "leave", "enterIteration"].includes(name) || text.includes(`${name}(`);
  const values = [...unit.imports, "perlFile", ...(script ? ["runIfMain"] : [])].filter(isUsed).toSorted();
  const types = ["Load", "SiteTable", ...TYPES.filter((type) => new RegExp(`: ${type}\\b`).test(text))].toSorted();
  const imports = [
    `import ${importList([...values, ...types.map((type) => `type ${type}`)])} from "perl2ts/runtime";`,
    ...dependencies.map((path) => `import ${JSON.stringify(path)};`),
  ];
  return `${imports.join("\n")}\n\n${text}\n`;
}
