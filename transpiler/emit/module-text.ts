/** An emitted unit as the text of a module, or of a function to run at once. */
import type { SiteTable } from "../../runtime/internal.js";
import { Printer } from "./print.js";
import { propertyKey, quoted } from "./quoting.js";
import { apply, arrayLiteral, atom, objectLiteral, UNDEFINED, type Code } from "./tree.js";
import type { EmittedUnit } from "./unit.js";

/** The body of a function of `runtime` that returns what the code gives. */
export function javaScriptFor(code: Code, imports: ReadonlySet<string>): string {
  const text = new Printer("javascript").print([{ form: "return", value: code }]);
  return `"use strict"; const { ${[...imports].join(", ")} } = runtime;\n${text}`;
}

function dataLiteral(data: unknown, key?: string): Code {
  if (typeof data === "string") return quoted(data, true);
  if (typeof data === "number") return atom(key === "hints" ? `0x${data.toString(16)}` : String(data), "number");
  if (Array.isArray(data)) return arrayLiteral(data.map((member) => dataLiteral(member)));
  if (typeof data !== "object" || data === null) return UNDEFINED;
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
  /** Whether it runs when Node is started with it. */
  readonly isScript: boolean;
}

const TYPES = ["Glob", "Item", "PerlArray", "PerlHash", "Result", "Scalar", "Value"];

function importList(names: readonly string[]): string {
  const flat = names.join(", ");
  return flat.length < 80 ? `{ ${flat} }` : `{\n${`${flat},`.replaceAll(/(.{1,110},)(?: |$)/g, "  $1\n")}}`;
}

function tableLiteral(table: SiteTable): Code {
  return dataLiteral({ ...table, operands: Object.keys(table.operands ?? {}).length > 0 ? table.operands : undefined });
}

export function typeScriptFor(unit: EmittedUnit, { file, paths, dependencies, isScript }: ModuleOptions): string {
  const printer = new Printer("typescript");
  const print = (name: string, value: Code, annotation?: string): string =>
    printer.print([{ form: "declare", keyword: "const", name, annotation, value }]);
  const names = dataLiteral({ file, paths: paths.length > 0 ? paths : undefined });
  const text = [
    print("load", unit.load, "Load"),
    `/** What holds at each line of the Perl file, for \`at\`. */\n${print("sites", tableLiteral(unit.table), "SiteTable")}`,
    `export ${print("perl", apply(atom("perlFile", "other"), [names, atom("load", "other"), atom("sites", "other")], "other"))}`,
    ...(isScript ? ["runIfMain(import.meta.url, perl);"] : []),
  ].join("\n\n");
  const isUsed = (name: string): boolean =>
    !["enter", "leave", "enterIteration"].includes(name) || text.includes(`${name}(`);
  const values = [...unit.imports, "perlFile", ...(isScript ? ["runIfMain"] : [])].filter(isUsed).toSorted();
  const types = ["Load", "SiteTable", ...TYPES.filter((type) => new RegExp(`: ${type}\\b`).test(text))].toSorted();
  const imports = [
    `import ${importList([...values, ...types.map((type) => `type ${type}`)])} from "perl2ts/runtime";`,
    ...dependencies.map((path) => `import ${JSON.stringify(path)};`),
  ];
  return `${imports.join("\n")}\n\n${text}\n`;
}
