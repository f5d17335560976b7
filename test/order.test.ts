/**
 * A bundler that drops unused files may enter a circle of imports at any of its modules. So while a module is evaluated,
 * it may use of the others in its circle only their function declarations, which are there from the start.
 */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { parseAst } from "rollup/parseAst";
import { expect, test } from "vitest";

type Node = Record<string, Node & Node[] & string>;
type Place = readonly [path: string, name: string];

function readModule(path: string, text: string) {
  const body = parseAst(text).body as unknown as Node[];
  const sourceOf = (node: Node) => posix.join(posix.dirname(path), node.source.value);
  const links = body.filter((node) => node.source?.value.startsWith("."));
  const imported = links
    .filter((node) => node.type === "ImportDeclaration")
    .flatMap((node) =>
      node.specifiers.map((each) => [each.local.name, [sourceOf(node), each.imported?.name]] as const),
    );
  const statements = body.flatMap((node) => (/^(Import|Export)/.test(node.type) ? (node.declaration ?? []) : node));
  const declarations = statements.flatMap((node) => node.declarations ?? node).filter((node) => node.id?.name);
  return {
    statements,
    needs: links.map(sourceOf),
    imports: new Map<string, Place>(imported),
    declared: new Map<string, Node>(declarations.map((node) => [node.id.name, node])),
  };
}

/** Each as `module: name`. Calls of named functions and constructors are followed; methods and callbacks are not. */
function earlyUses(texts: ReadonlyMap<string, string>) {
  const modules = new Map([...texts].map(([path, text]) => [path, readModule(path, text)]));
  const reach = new Map([...modules].map(([path, { needs }]) => [path, new Set(needs)]));
  for (const reached of reach.values())
    for (const path of reached) for (const next of modules.get(path)!.needs) reached.add(next);
  const found = new Set<string>();
  for (const [start, { statements }] of modules) {
    const followed = new Set<Node>();
    const visit = (node: Node, path: string, isCalled = false): void => {
      if (typeof node !== "object" || node === null || /Function/.test(node.type)) return;
      if (node.type === "PropertyDefinition" && !node.static) return;
      if (node.type === "Identifier") {
        const [home, name] = modules.get(path)!.imports.get(node.name) ?? [path, node.name];
        const declaration = modules.get(home)!.declared.get(name);
        const isHoisted = declaration?.type === "FunctionDeclaration";
        if (home !== start && !reach.get(home)!.has(start)) return;
        if (home !== start && !isHoisted && (declaration || home !== path)) found.add(`${start}: ${name}`);
        if (!isCalled || declaration === undefined || followed.has(declaration)) return;
        followed.add(declaration);
        if (declaration.type !== "ClassDeclaration") return visit((declaration.init ?? declaration).body, home);
        for (const { kind, value } of declaration.body.body) visit(kind === "constructor" ? value.body : value, home);
        return;
      }
      for (const [key, child] of Object.entries(node))
        if (node.computed || (key !== "key" && key !== "property")) visit(child, path, key === "callee");
    };
    for (const statement of statements) visit(statement, start);
  }
  return [...found];
}

test.each([
  ["class A extends B {}", ["a.js: B"]],
  ["const list = [...limit];", ["a.js: limit"]],
  ["export const early = read();", ["a.js: limit"]],
  ["class A { constructor() { this.size = limit; } } new A();", ["a.js: limit"]],
  ["const table = { read }, late = () => new B(limit);", []],
])("the check knows whether `%s` depends on the order", (code, expected) => {
  const texts = new Map([
    ["a.js", `import { B, limit, read } from "./b.js"; ${code}`],
    ["b.js", 'import "./a.js"; export class B {} export const limit = []; export function read() { return limit; }'],
  ]);
  expect(earlyUses(texts)).toEqual(expected);
});

test("the shipped modules evaluate in any order that a bundler can choose", () => {
  const paths = readdirSync("dist/esm", { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".js"));
  expect(paths).toContain("runtime/index.js");
  expect(earlyUses(new Map(paths.map((path) => [path, readFileSync(`dist/esm/${path}`, "utf8")])))).toEqual([]);
});
