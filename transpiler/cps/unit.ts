/** The pass for converted code, and for TypeScript that people write beside it. */
import { ts } from "ts-morph";
import { refuse } from "../diagnostic.js";
import { Source } from "../source.js";
import { badSyntax, reservedName } from "./problems.js";
import { PROTOCOL, Rewriter } from "./rewrite.js";
import { Scopes, type Binding } from "./scopes.js";
import { functionOf, needsThis, Suspensions, type CallPolicy } from "./suspension.js";
import { firstSyntaxError, parseTypeScript } from "./syntax.js";

export interface UnitOptions {
  /** As diagnostics name it. */
  readonly file: string;
  /** A module imports `perl2ts/runtime`; the body of a function takes what it needs from its parameter `runtime`. */
  readonly form: "module" | "function";
  /** Whether an export of the runtime may suspend. */
  readonly maySuspend: (name: string) => boolean;
}

const RUNTIME = "perl2ts/runtime";

/** The module that a name is imported from. */
function originOf({ declaration }: Binding): string | undefined {
  const statement = ts.findAncestor(declaration, ts.isImportDeclaration);
  if (statement && ts.isStringLiteral(statement.moduleSpecifier)) return statement.moduleSpecifier.text;
  const holder = ts.isBindingElement(declaration) ? declaration.parent.parent : undefined;
  return holder && ts.isVariableDeclaration(holder) && holder.initializer?.getText() === "runtime"
    ? RUNTIME
    : undefined;
}

function exportedName({ declaration }: Binding): string {
  const isNamed = ts.isImportSpecifier(declaration) || ts.isBindingElement(declaration);
  return isNamed ? (declaration.propertyName ?? declaration.name).getText() : "";
}

function policyFor({ maySuspend }: UnitOptions): CallPolicy {
  return {
    topLevel(binding) {
      if (originOf(binding) === RUNTIME) return maySuspend(exportedName(binding)) ? { convention: "twin" } : undefined;
      const known = functionOf(binding);
      return { convention: "value", candidates: known && [known] };
    },
    member(callee, scopes) {
      if (ts.isFunctionLike(callee)) return { convention: "value", candidates: [callee] };
      if (ts.isCallExpression(callee)) return { convention: "value" };
      if (!ts.isPropertyAccessExpression(callee)) return undefined;
      const holder = scopes.bindings.get(callee.expression);
      if (holder === undefined || !ts.isNamespaceImport(holder.declaration)) return undefined;
      if (originOf(holder) !== RUNTIME) return { convention: "value" };
      return maySuspend(callee.name.text) ? { convention: "twin" } : undefined;
    },
    takesCallbacks: () => true,
    mayRewrite: (node, scopes) => !ts.isMethodDeclaration(node) && !needsThis(node, scopes),
  };
}

/** Throws `TranslationError` for what it cannot transform. A text in which nothing may suspend comes back as it is. */
export function makeResumable(text: string, options: UnitOptions): string {
  const tree = parseTypeScript(text, options.form === "module" ? "ts" : "js");
  const error = firstSyntaxError(tree);
  if (error !== undefined)
    refuse(
      new Source(options.file, text),
      error.start,
      badSyntax(ts.flattenDiagnosticMessageText(error.messageText, " ")),
    );
  const scopes = new Scopes(tree);
  const suspensions = new Suspensions([scopes], policyFor(options));
  if (suspensions.functions.size === 0) return text;
  for (const name of scopes.bindings.keys())
    if (ts.isIdentifier(name) && name.text.startsWith("$$"))
      refuse(new Source(options.file, text), name.getStart(), reservedName(name.text));
  const twins = new Map<string, string>();
  const body = new Rewriter(scopes, suspensions, {
    file: options.file,
    sharesVariables: true,
    servesDirectCode: false,
    twinOf(callee) {
      const name = ts.isPropertyAccessExpression(callee)
        ? callee.name.text
        : exportedName(scopes.bindings.get(callee)!);
      twins.set(`$$${name}Twin`, name);
      return `$$${name}Twin`;
    },
  }).children(scopes.file);
  return [
    options.form === "module" ? `import * as $$runtime from "${RUNTIME}";` : `"use strict"; const $$runtime = runtime;`,
    `const { ${PROTOCOL.map((name) => `${name}: $$${name}`).join(", ")} } = $$runtime.continuations;`,
    ...[...twins].map(([twin, name]) => `const ${twin} = $$runtime.continuations.twinOf($$runtime.${name});`),
    body.replace(/^#!.*/, ""),
  ].join("\n");
}

/** Without its types, as a module. */
export function toJavaScript(text: string): string {
  const compilerOptions = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext, verbatimModuleSyntax: true };
  return ts.transpileModule(text, { compilerOptions }).outputText;
}
