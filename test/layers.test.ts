/** The linter forbids each folder those above it. These tests hold its lists complete. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const ROOTS = ["runtime", "transpiler"];
const KERNEL = /^runtime\/(?:values|symbols|control)$/;

/** A file directly in a root stands for itself. */
const layerOf = (path: string) => path.split("/", 2).join("/").replace(/\.js$/, ".ts");

function importsByLayer() {
  const graph = new Map<string, Set<string>>();
  const merged = (path: string) => layerOf(path).replace(KERNEL, "kernel");
  for (const root of ROOTS) {
    for (const name of readdirSync(root, { recursive: true, encoding: "utf8" }).filter((each) =>
      each.endsWith(".ts"),
    )) {
      const path = `${root}/${name}`;
      const imported = graph.get(merged(path)) ?? new Set();
      for (const [, specifier] of readFileSync(path, "utf8").matchAll(/^(?:import|export|\}).*?"(\.[^"]+\.js)";$/gm))
        imported.add(merged(posix.join(posix.dirname(path), specifier)));
      imported.delete(merged(path));
      graph.set(merged(path), imported);
    }
  }
  return graph;
}

test("no circle of imports, of types either, joins more than the kernel's folders", () => {
  const graph = importsByLayer();
  expect(graph.get("runtime/io")).toContain("kernel");
  for (let size = Infinity; graph.size < size;) {
    size = graph.size;
    for (const [layer, imported] of graph) if (![...imported].some((each) => graph.has(each))) graph.delete(layer);
  }
  expect([...graph.keys()]).toEqual([]);
});

test("every folder has its rule in the linter", () => {
  const rules = [...readFileSync(".oxlintrc.json", "utf8").matchAll(/"files": \["(\w+)\/\{?([\w,]+)\}?\/\*\*"\]/g)];
  const ruled = rules.flatMap(([, root, names]) => names.split(",").map((name) => `${root}/${name}`));
  const folders = ROOTS.flatMap((root) =>
    readdirSync(root, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? `${root}/${entry.name}` : [])),
  );
  expect(ruled).toEqual(expect.arrayContaining(folders));
});
