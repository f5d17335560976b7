/**
 * The pass for the runtime, which the build applies. A function that may suspend stays as it is, for programs without
 * coroutines, and gets a resumable twin. A closure that may suspend is made resumable where it stands, unless it is
 * part of such an original.
 *
 * So that a bundler can drop the twins, only twins name each other. All else calls `f.twin`, or `f` until `linkTwins` has
 * set that. A built-in module names its own twins, which come and go with it.
 */
import { posix } from "node:path";
import { ts } from "ts-morph";
import { resumableTwin } from "./functions.js";
import { PROTOCOL, Rewriter } from "./rewrite.js";
import { isIgnored, RuntimeCalls } from "./runtime-calls.js";
import { Scopes } from "./scopes.js";
import { Suspensions } from "./suspension.js";
import { isPlainFunction, parseTypeScript, type FunctionNode } from "./syntax.js";

const LINKING_FILE = "interop/twins.ts";

/** Whether a file lies in the layers that `LINKING_FILE` may import. */
function isLinked(path: string): boolean {
  return path.includes("/") && !path.startsWith("modules/");
}

interface Analysis {
  readonly calls: RuntimeCalls;
  readonly suspensions: Suspensions;
  /** The functions that are handed around as values. */
  readonly values: ReadonlySet<ts.Node>;
}

/** Takes the text of each file by its path from the runtime's folder, and gives the text of those that change. */
export function addResumableTwins(texts: ReadonlyMap<string, string>): Map<string, string> {
  const files = new Map(
    [...texts]
      .filter(([path, text]) => !isIgnored(path, text))
      .map(([path, text]) => [path, new Scopes(parseTypeScript(text))]),
  );
  const calls = new RuntimeCalls(files);
  const suspensions = new Suspensions([...files.values()], calls);
  const read = [...files.values()]
    .flatMap(({ declared, file }) => declared.get(file) ?? [])
    .filter(({ isRead }) => isRead);
  const values = new Set(read.flatMap((binding) => calls.definitionOf(binding)?.declaration ?? []));
  const changing = new Set([...suspensions.functions].map((node) => calls.pathOf(node)));
  const changed = new Map(
    [...changing].map((path) => [path, rewriteFile(path, files.get(path)!, { calls, suspensions, values })]),
  );
  const linked = [...changing].filter(isLinked);
  const linking = [
    texts.get(LINKING_FILE)!,
    ...linked.map((path, index) => `import { $$link as $$link${index} } from ${specifierFor(path, LINKING_FILE)};`),
    `const twinLinkers = [${linked.map((_, index) => `$$link${index}`).join(", ")}];`,
  ];
  return changed.set(LINKING_FILE, linking.join("\n"));
}

function specifierFor(path: string, from: string): string {
  return `"./${posix.relative(posix.dirname(from), path).replace(/\.ts$/, ".js")}"`;
}

function rewriteFile(path: string, scopes: Scopes, { calls, suspensions, values }: Analysis): string {
  const imports = new Set<string>();
  const originals: FunctionNode[] = [];
  let isInLinkedTwin = false;
  const rewriter = new Rewriter(scopes, suspensions, {
    file: `runtime/${path}`,
    sharesVariables: false,
    servesDirectCode: true,
    twinOf(callee) {
      const { declaration } = calls.definitionOf(scopes.bindings.get(callee)!)!;
      const [twin, home] = [`${callee.getText()}$resumable`, calls.pathOf(declaration)];
      if (isLinked(home) && !isInLinkedTwin) return `(${callee.getText()}.twin ?? ${callee.getText()})`;
      if (home !== path && ts.isFunctionDeclaration(declaration))
        imports.add(`import { ${declaration.name?.text}$resumable as ${twin} } from ${specifierFor(home, path)};`);
      return twin;
    },
    special(node) {
      const hasTwin = ts.isMethodDeclaration(node) || node.parent === scopes.file;
      if (!hasTwin || !isPlainFunction(node) || !suspensions.functions.has(node)) return undefined;
      originals.push(node);
      if (!values.has(node)) return node.getText();
      const opening = node.body.getStart() + 1;
      const name = node.name?.getText();
      const forward = isLinked(path)
        ? `if (this === true && ${name}.twin !== undefined) return ${name}.twin(...arguments);`
        : `if (this === true) return ${name}$resumable(...arguments);`;
      return scopes.file.text.slice(node.getStart(), opening) + forward + scopes.file.text.slice(opening, node.end);
    },
  });
  const text = rewriter.children(scopes.file);
  isInLinkedTwin = isLinked(path);
  const links: string[] = [];
  const twins = originals.map((node) => {
    const name = node.name!.getText();
    const owner = ts.isClassDeclaration(node.parent) ? node.parent.name!.text : undefined;
    const twin = owner === undefined ? `${name}$resumable` : `${owner}$${name}`;
    links.push(owner === undefined ? `${name}.twin = ${twin};` : `${owner}.prototype.${name}.methodTwin = ${twin};`);
    if (owner !== undefined && !isLinked(path)) throw new Error(`${path}: nothing would link the twin of ${name}`);
    return `export ${resumableTwin(rewriter, node, twin)}`;
  });
  if (isLinked(path)) twins.push(`export function $$link() {\n${links.join("\n")}\n}`);
  const protocol = PROTOCOL.map((name) => `${name} as $$${name}`).join(", ");
  imports.add(`import { ${protocol} } from ${specifierFor("coroutines/continuation.ts", path)};`);
  return [text, ...twins, ...imports].join("\n");
}
