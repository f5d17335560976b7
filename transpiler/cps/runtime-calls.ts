/** Where the calls inside the runtime lead, across its files. */
import { posix } from "node:path";
import { ts } from "ts-morph";
import { appendTo, type Binding, type Scopes } from "./scopes.js";
import { functionOf, needsThis, type Callee, type CallPolicy } from "./suspension.js";
import { isThisParameter, type FunctionNode } from "./syntax.js";

/**
 * Every operator can reach Perl code, through overloading, ties, hooks, or the destructor of a temporary. Following
 * those calls would make each operation a place to stop, so the analysis does not enter these files and functions.
 */
const UNFOLLOWED = [
  /^(values\/(?!lifetime)|symbols\/|host\/|io\/|system\/|text\/|math\/|formats\/)/,
  /^values\/lifetime\.ts:(sweep|release)$/,
  /^control\/(errors|warnings|sites|safe-points)\.ts/,
  /^modules\/carp\//,
  /^interop\/(values|errors|objects|holders|packages|twins)\.ts/,
  /^ops\/(tie|arithmetic|bits|comparison|modification|strings)\.ts/,
  /^regex\/(?!substitute)/,
  // These are on hot paths, and reach Perl only to load a module.
  /^control\/(subs\.ts:applyAttributes|method-call\.ts:(loadHandleMethods|resolveInGeneral))$/,
  // Compile time, and the scheduler itself, cannot be captured anyway.
  /^(units\/(actions|compile-)|modules\/(core|registry|definition|exporter)\.ts|coroutines\/(continuation|driver|events|idle|switching)\.ts)/,
];

/** A module's helpers pass each other many functions that are no Perl code. Its callbacks go through `control/`. */
const WITHOUT_CALLBACKS = /^modules\//;

/** Whether the analysis has no use for a file. */
export function isIgnored(path: string, text: string): boolean {
  // The scheduler hands functions around, which the analysis must see.
  if (path.startsWith("coroutines/")) return false;
  return UNFOLLOWED.some((pattern) => pattern.test(`${path}:`)) && !/\btype \w+ = .*=> Result\b/.test(text);
}

function mentions(type: ts.TypeNode | undefined, names: ReadonlySet<string>): boolean {
  if (type === undefined) return false;
  if (ts.isArrayTypeNode(type)) return mentions(type.elementType, names);
  if (ts.isUnionTypeNode(type)) return type.types.some((each) => mentions(each, names));
  return ts.isTypeReferenceNode(type) && names.has(type.typeName.getText());
}

/** What Perl code returns, and so the mark of a type or a method that stands for it. */
const RESULT = new Set(["Result"]);

export class RuntimeCalls implements CallPolicy {
  private readonly paths = new Map<ts.SourceFile, string>();
  /** The names of the properties that hold Perl code, such as a sub's `body`. */
  private readonly codeProperties = new Set<string>();
  private readonly methods = new Map<string, ts.MethodDeclaration[]>();
  private readonly resolved = new Map<Binding, Binding | undefined>();

  /** By path, from the runtime's folder. */
  constructor(private readonly files: ReadonlyMap<string, Scopes>) {
    for (const [path, { file }] of files) this.paths.set(file, path);
    const statements = [...files.values()].flatMap(({ file }) => [...file.statements]);
    const codeTypes = new Set(
      statements
        .filter(ts.isTypeAliasDeclaration)
        .filter(({ type }) => ts.isFunctionTypeNode(type) && mentions(type.type, RESULT))
        .map(({ name }) => name.text),
    );
    for (const member of statements.filter(ts.isClassDeclaration).flatMap(({ members }) => [...members])) {
      if (ts.isMethodDeclaration(member)) appendTo(this.methods, member.name.getText(), member);
      if (ts.isPropertyDeclaration(member) && mentions(member.type, codeTypes))
        this.codeProperties.add(member.name.getText());
    }
  }

  pathOf(node: ts.Node): string {
    return this.paths.get(node.getSourceFile())!;
  }

  /** The declaration behind an import. */
  definitionOf(binding: Binding): Binding | undefined {
    const { declaration } = binding;
    if (!ts.isImportSpecifier(declaration)) return binding;
    if (!this.resolved.has(binding)) {
      const name = (declaration.propertyName ?? declaration.name).text;
      this.resolved.set(binding, this.exportOf(declaration.parent.parent.parent.moduleSpecifier, name));
    }
    return this.resolved.get(binding);
  }

  private exportOf(specifier: ts.Expression, name: string): Binding | undefined {
    const path = posix.join(this.pathOf(specifier), "..", specifier.getText().slice(1, -1)).replace(/\.js$/, ".ts");
    const scopes = this.files.get(path);
    const own = scopes?.declared
      .get(scopes.file)
      ?.find(({ declaration }) => ts.isFunctionDeclaration(declaration) && declaration.name?.text === name);
    if (own !== undefined) return own;
    for (const { moduleSpecifier, exportClause } of scopes?.file.statements.filter(ts.isExportDeclaration) ?? []) {
      const listed = exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : [];
      const entry = listed.find((element) => element.name.text === name);
      if (moduleSpecifier === undefined || (exportClause !== undefined && entry === undefined)) continue;
      const found = this.exportOf(moduleSpecifier, entry?.propertyName?.text ?? name);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  topLevel(binding: Binding): Callee | undefined {
    const definition = this.definitionOf(binding);
    const known = definition && functionOf(definition);
    if (known === undefined) return undefined;
    if (!ts.isFunctionDeclaration(known)) return { convention: "value", candidates: [known] };
    return known.parameters.some(isThisParameter)
      ? { convention: "value" }
      : { convention: "twin", candidates: [known] };
  }

  member(callee: ts.Expression): Callee | undefined {
    const property = ts.isElementAccessExpression(callee) ? callee.expression : callee;
    if (!ts.isPropertyAccessExpression(property)) return undefined;
    const candidates = this.methods.get(property.name.text);
    if (candidates !== undefined) return property === callee ? { convention: "method", candidates } : undefined;
    return this.codeProperties.has(property.name.text) ? { convention: "value" } : undefined;
  }

  takesCallbacks({ file }: Scopes): boolean {
    return !WITHOUT_CALLBACKS.test(this.paths.get(file)!);
  }

  mayRewrite(node: FunctionNode, scopes: Scopes): boolean {
    const place = `${this.paths.get(scopes.file)}:${node.name?.getText() ?? ""}`;
    if (UNFOLLOWED.some((pattern) => pattern.test(place))) return false;
    if (ts.isMethodDeclaration(node)) return node.parent.parent === scopes.file && mentions(node.type, RESULT);
    // What is given to `forEach` and the like is called in direct style.
    const callee = ts.isCallExpression(node.parent) ? node.parent.expression : undefined;
    const isForArray =
      callee !== undefined && ts.isPropertyAccessExpression(callee) && callee.name.text in Array.prototype;
    return !isForArray && !needsThis(node, scopes);
  }
}
