/**
 * The pass for the runtime, which the build applies. A function that may suspend stays as it is, for programs without
 * coroutines, and gets a resumable twin. A closure that may suspend is made resumable where it stands, unless it is
 * part of such an original.
 */
import { posix } from "node:path";
import { ts } from "ts-morph";
import { resumableTwin } from "./functions.js";
import { PROTOCOL, Rewriter } from "./rewrite.js";
import { isIgnored, RuntimeCalls } from "./runtime-calls.js";
import { Scopes } from "./scopes.js";
import { Suspensions } from "./suspension.js";
import { isPlainFunction, parseTypeScript, type FunctionNode } from "./syntax.js";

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
  return new Map(
    [...changing].map((path) => [path, rewriteFile(path, files.get(path)!, { calls, suspensions, values })]),
  );
}

function specifierFor(path: string, from: string): string {
  return `"./${posix.relative(posix.dirname(from), path).replace(/\.ts$/, ".js")}"`;
}

function rewriteFile(path: string, scopes: Scopes, { calls, suspensions, values }: Analysis): string {
  const imports = new Set<string>();
  const originals: FunctionNode[] = [];
  const rewriter = new Rewriter(scopes, suspensions, {
    file: `runtime/${path}`,
    sharesVariables: false,
    servesDirectCode: true,
    twinOf(callee) {
      const { declaration } = calls.definitionOf(scopes.bindings.get(callee)!)!;
      const [twin, home] = [`${callee.getText()}$resumable`, calls.pathOf(declaration)];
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
      const forward = `if (this === true) return ${node.name?.getText()}$resumable(...arguments);`;
      return scopes.file.text.slice(node.getStart(), opening) + forward + scopes.file.text.slice(opening, node.end);
    },
  });
  const text = rewriter.children(scopes.file);
  const twins = originals.map((node) => {
    const name = node.name!.getText();
    if (!ts.isClassDeclaration(node.parent))
      return `export ${resumableTwin(rewriter, node, `${name}$resumable`)}${name}.twin = ${name}$resumable;`;
    const owner = node.parent.name!.text;
    return `${resumableTwin(rewriter, node, `${owner}$${name}`)}${owner}.prototype.${name}.methodTwin = ${owner}$${name};`;
  });
  // These imports come last and name files that are loaded by then, so the order of evaluation stays.
  const protocol = PROTOCOL.map((name) => `${name} as $$${name}`).join(", ");
  imports.add(`import { ${protocol} } from ${specifierFor("coroutines/continuation.ts", path)};`);
  return [text, ...twins, ...imports].join("\n");
}
