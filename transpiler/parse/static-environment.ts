/**
 * An environment that runs no code. It learns subs from declarations, `use constant`, `use subs`, import lists and
 * the source of modules, and features from `use feature` and `use VERSION`.
 * What a `BEGIN` block or an `import` method computes stays unknown to it.
 */
import type { Diagnostic } from "../diagnostic.js";
import type { Environment, KnownSub, Lexical, LexicalState, Variable } from "./environment.js";
import {
  COMPILED_SUBS,
  expressionsOf,
  constantNames,
  defaultImports,
  featuresNamed,
  featuresOfVersion,
  flatten,
  literalsOf,
} from "./static-imports.js";
import { StaticLibrary, type StaticModule } from "./static-library.js";
import type { Format, Phase, Sigil, Statement, SubDeclaration, SubDefinition, Use } from "./syntax.js";

interface Scope {
  state: LexicalState;
  features: ReadonlySet<string>;
  utf8: boolean;
  readonly variables: Map<string, Variable>;
  readonly hidden: Map<string, Variable>;
}

const ALWAYS_IN_MAIN = /^(?:[^A-Za-z_\x80-\uffff]|(?:_|ENV|INC|ARGV|ARGVOUT|SIG|STDIN|STDOUT|STDERR)$)/;
const PRAGMA = /^(?!builtin$|bytes$)[a-z][a-z\d]*(?:::|$)/;

export class StaticEnvironment implements Environment {
  private scope: Scope = {
    state: { package: "main", hints: 0, warnings: undefined, hintHash: new Map(), hintHashOrigin: undefined },
    features: new Set(featuresNamed(":default")),
    utf8: false,
    variables: new Map(),
    hidden: new Map(),
  };
  readonly errors: Diagnostic[] = [];
  readonly isProgram = false;
  /** Whether a source filter has been used. */
  isFiltered = false;
  private readonly outerScopes: Scope[] = [];
  /** By qualified name. */
  readonly subs = new Map<string, KnownSub>();
  private readonly lexicalSubs = new Map<Lexical, KnownSub>();
  private readonly imported = new Set<string>();
  private readonly packages = new Set(["main"]);

  /** Those that have imported what only running would show. */
  private readonly packagesWithUnknownSubs = new Set<string>();

  constructor(private readonly library: StaticLibrary = new StaticLibrary([])) {}

  get state(): LexicalState {
    return this.scope.state;
  }

  /** How many scopes are open. */
  get depth(): number {
    return this.outerScopes.length;
  }

  get utf8(): boolean {
    return this.scope.utf8;
  }

  hasFeature(name: string): boolean {
    return this.scope.features.has(name);
  }

  enterScope(): void {
    this.outerScopes.push(this.scope);
    this.scope = { ...this.scope, variables: new Map(), hidden: new Map() };
  }

  leaveScope(): void {
    this.scope = this.outerScopes.pop() ?? this.scope;
  }

  enterSub(): void {
    this.enterScope();
  }

  leaveSub(): readonly Lexical[] {
    this.leaveScope();
    return [];
  }

  setPackage(name: string): void {
    this.packages.add(name);
    this.scope.state = { ...this.state, package: name };
  }

  declare(declarator: "my" | "state" | "our", sigil: Sigil | "&", name: string, start: number): Variable {
    const variable: Variable =
      declarator === "our"
        ? { kind: "global", name: this.qualify(name) }
        : { kind: "lexical", sigil, name, declarator, start };
    this.scope.hidden.set(sigil + name, variable);
    return variable;
  }

  introduce(): void {
    const { hidden, variables } = this.scope;
    if (hidden.size === 0) return;
    for (const [key, variable] of hidden) variables.set(key, variable);
    hidden.clear();
  }

  resolve(sigil: Sigil | "&" | "*", name: string): Variable {
    return this.lookUp(sigil + name) ?? { kind: "global", name: this.qualify(name) };
  }

  findLexical(sigil: Sigil | "&", name: string): Lexical | undefined {
    const variable = this.lookUp(sigil + name);
    return variable?.kind === "lexical" ? variable : undefined;
  }

  visibleVariables(): ReadonlyMap<string, Variable> {
    return new Map([...this.outerScopes, this.scope].flatMap((scope) => [...scope.variables]));
  }

  findSub(name: string): KnownSub | undefined {
    const variable = this.resolve("&", name);
    if (variable.kind === "lexical") return this.lexicalSubs.get(variable) ?? { prototype: undefined };
    const known = this.subs.get(variable.name);
    if (known || !name.includes("::")) return known;
    // Any module may have been loaded by another, and may have functions that its source does not show.
    const module = this.findModule(name.slice(0, name.lastIndexOf("::")));
    const isLikelyFunction = module !== undefined && /::[a-z_]\w*$/.test(name);
    return (
      module?.subs.get(name) ?? COMPILED_SUBS.get(name) ?? (isLikelyFunction ? { prototype: undefined } : undefined)
    );
  }

  mayHaveSub(name: string): boolean {
    return this.packagesWithUnknownSubs.has(this.state.package) && /^[a-z_]\w*$/.test(name);
  }

  /** For a declaration that cannot be read: of the sub with this name, or of any. */
  assumeSubs(name?: string, prototype?: string): void {
    if (name !== undefined) return void this.subs.set(this.qualify(name), { prototype });
    this.packagesWithUnknownSubs.add(this.state.package);
    this.scope.features = new Set([...this.scope.features, "say", "state"]);
  }

  prototypeOf(name: string): string | undefined {
    return this.findSub(name)?.prototype;
  }

  hasTrait(): boolean {
    return false;
  }

  findOverride(keyword: string): string | undefined {
    return this.lookUp(`&${keyword}`) || this.imported.has(this.qualify(keyword)) ? keyword : undefined;
  }

  isPackage(name: string): boolean {
    return this.packages.has(name);
  }

  isHandle(name: string): boolean {
    return /^(?:STDIN|STDOUT|STDERR|ARGV|DATA)$/.test(name);
  }

  perform(statement: Use | Phase | SubDefinition | SubDeclaration | Format): void {
    if (statement.kind === "use") this.use(statement);
    else if (statement.kind === "phase" && statement.phase === "BEGIN") this.noteGlobAssignments([statement]);
    else if (statement.kind === "subDefinition" || statement.kind === "subDeclaration") {
      const { variable } = statement;
      const { prototype } = statement.kind === "subDefinition" ? statement.sub : statement;
      if (variable.kind === "lexical") this.lexicalSubs.set(variable, { prototype });
      else this.subs.set(variable.name, { prototype });
    }
  }

  /** Which warnings are on is known only by running `use warnings`. */
  warn(): void {}

  warns(): boolean {
    return false;
  }

  inspectSub(): undefined {}

  mayBePackage(): boolean {
    return true;
  }

  mayBeArray(): boolean {
    return true;
  }

  mentionHandle(): void {}

  isEvaluatedAsScalar(): boolean {
    return false;
  }

  /** Names are not checked: each stands for the replacement character. */
  characterNamed(): string {
    return "\ufffd";
  }

  private lookUp(key: string): Variable | undefined {
    let variable = this.scope.variables.get(key);
    for (let index = this.outerScopes.length - 1; !variable && index >= 0; index--)
      variable = this.outerScopes[index].variables.get(key);
    return variable;
  }

  private qualify(name: string): string {
    return name.includes("::") ? name : `${ALWAYS_IN_MAIN.test(name) ? "main" : this.state.package}::${name}`;
  }

  private use({ keyword, module, version, arguments: list }: Use): void {
    const values = flatten(list);
    const words = literalsOf(values);
    if (module === undefined) {
      if (keyword === "use") this.scope.features = new Set(featuresOfVersion(version ?? ""));
      return;
    }
    this.packages.add(module);
    if (list && values.length === 0) return;
    if (module === "utf8") this.scope.utf8 = keyword === "use";
    else if (module === "feature" || module === "experimental") {
      const named = words.flatMap(featuresNamed);
      const { features } = this.scope;
      this.scope.features = new Set(
        keyword === "use" ? [...features, ...named] : [...features].filter((name) => !named.includes(name)),
      );
    } else if (keyword === "no") return;
    else if (module === "constant") for (const name of constantNames(values)) this.addImport(name, "");
    else if (module === "subs") for (const name of words) this.addImport(name, undefined);
    else if (module === "autouse" && words.length > 0) this.importFrom(words[0], words.slice(1));
    else if (!PRAGMA.test(module)) this.importFrom(module, words);
  }

  private findModule(name: string): StaticModule | undefined {
    return this.library.find(name, () => new StaticEnvironment(this.library));
  }

  private importFrom(name: string, words: readonly string[]): void {
    const module = this.findModule(name);
    if (module?.hasOwnImport ?? true) this.assumeSubs();
    if (module?.isFilter) this.isFiltered = true;
    const subOf = (word: string): KnownSub | undefined =>
      module?.subs.get(`${name}::${word}`) ?? COMPILED_SUBS.get(`${name}::${word}`);
    const tagged = (tag: string): readonly string[] =>
      module?.tags.get(tag) ?? (tag === "all" ? [...(module?.tags.values() ?? [])].flat() : []);
    const listed = words.flatMap((word) => (word.startsWith(":") ? tagged(word.slice(1)) : [word]));
    // A list that names none of the module's subs holds options, such as the plan of a test.
    const defaults = listed.some(subOf) ? [] : (module?.tags.get("DEFAULT") ?? defaultImports(name));
    for (const [qualified, sub] of module?.subs ?? [])
      if (!qualified.startsWith("main::")) this.subs.set(qualified, sub);
    for (const word of [...listed, ...defaults].map((each) => each.replace(/^&/, ""))) {
      const known = subOf(word);
      // An unknown name in capitals is most likely a constant, which parses as a bareword does.
      if (known || /^\w*[a-z]\w*$/.test(word)) this.addImport(word, known?.prototype);
    }
  }

  /** Learns from `*name = sub {...}`, `*name = \&other` and `*name = *other`. */
  private noteGlobAssignments(statements: readonly Statement[]): void {
    for (const expression of expressionsOf(statements)) {
      if (expression.kind !== "assignment" || expression.target.kind !== "glob") continue;
      const { value, target } = expression;
      const callee = value.kind === "reference" && value.operand.kind === "call" ? value.operand.callee : undefined;
      let sub: KnownSub | undefined;
      if (value.kind === "anonymousSub") sub = { prototype: value.sub.prototype };
      else if (value.kind === "glob") sub = this.findSub(value.name);
      else if (callee?.kind === "subName") sub = this.findSub(callee.variable.name) ?? { prototype: undefined };
      if (sub) this.subs.set(target.name, sub);
    }
  }

  private addImport(name: string, prototype: string | undefined): void {
    this.imported.add(this.qualify(name));
    this.subs.set(this.qualify(name), { prototype });
  }
}
