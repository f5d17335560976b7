/** What the packages of a file offer: their public subs and their parents. It is data, so it can leave the process. */
import { findStash, toText } from "../../runtime/internal.js";
import { membersOf, operandsOf } from "../parse/children.js";
import { isInside, isSub, nodesIn, type SyntaxNode, type Visit } from "../parse/syntax-nodes.js";
import type { Call, Expression, MethodCall, Program, Sub } from "../parse/syntax.js";
import type { Source } from "../source.js";
import { Documentation } from "./documentation.js";
import { parametersOf, type Parameter, type Parameters } from "./parameters.js";
import { inferResults, SELF, UNKNOWN, type Results } from "./results.js";

export interface SubOutline extends Results {
  readonly name: string;
  /** `anyMethod` serves both the class and its objects. */
  readonly kind: "function" | "classMethod" | "method" | "anyMethod";
  /** Without the invocant. */
  readonly parameters: readonly Parameter[];
  readonly documentation: string;
  /** Whether Exporter offers it. */
  readonly isExported: boolean;
  /** Whether code makes it, so that its text is not known. */
  readonly isGenerated: boolean;
}

export interface PackageOutline {
  readonly name: string;
  readonly parents: readonly string[];
  readonly subs: readonly SubOutline[];
  readonly documentation: string;
}

/** Perl calls these itself. */
const NOT_PUBLIC =
  /^(?:_(?!_proto__$)|[^\p{L}_]|(?:import|unimport|AUTOLOAD|DESTROY|CLONE|CLONE_SKIP|BEGIN|END|INIT|CHECK|UNITCHECK)$)/u;
const ANY_ARGUMENTS: Parameter[] = [{ name: "", sigil: "@", isRequired: false }];

function split(qualifiedName: string): [packageName: string, name: string] {
  const end = qualifiedName.lastIndexOf("::");
  return [qualifiedName.slice(0, end), qualifiedName.slice(end + 2)];
}

function wordsOf(nodes: readonly Expression[]): string[] {
  return membersOf(nodes).flatMap((node) =>
    node.kind === "string" ? node.value : node.kind === "bareword" ? node.name : [],
  );
}

/** The package array that a node fills, and the constant words that it puts there. */
function filledBy(node: SyntaxNode): [string, string[]] | undefined {
  if (node.kind === "use" && (node.module === "parent" || node.module === "base") && node.arguments !== undefined)
    return [`${node.state.package}::ISA`, wordsOf([node.arguments]).filter((word) => word !== "-norequire")];
  const isPush = node.kind === "builtin" && (node.name === "push" || node.name === "unshift");
  if (!isPush && node.kind !== "assignment") return undefined;
  const [target, ...values] = node.kind === "assignment" ? [node.target, node.value] : node.arguments;
  const use = target?.kind === "declaration" ? target.variables[0] : target;
  return use?.kind === "variable" && use.sigil === "@" ? [use.variable.name, wordsOf(values)] : undefined;
}

/** A `bless` into another package by name, as of an exception, does not make this one a class. */
function blesses(node: SyntaxNode, packageName: string): boolean {
  if (node.kind !== "builtin" || node.name !== "bless") return false;
  return wordsOf(node.arguments.slice(1)).every((name) => name === packageName);
}

class Outliner {
  readonly packages = new Set<string>();
  private readonly subs = new Map<string, { sub: Sub; start: number | undefined; parameters: Parameters }>();
  /** `*name = \&other`, by the first; and without another if it is not known. */
  private readonly aliases = new Map<string, string | undefined>();
  private readonly arrays = new Map<string, string[]>();
  private readonly classes = new Set<string>();
  private readonly hashBased = new Set<string>();
  private readonly blessing = new Set<string>();
  private readonly results = new Map<string, Results | undefined>();
  private readonly documentation: Documentation;

  constructor(source: Source, { body }: Program, evaluated: readonly Program[]) {
    this.documentation = new Documentation(source);
    let packageName = "main";
    for (const visit of nodesIn(body)) {
      const { node } = visit;
      if ("state" in node) packageName = node.state.package;
      if (node.kind === "package") this.packages.add(node.name);
      if (blesses(node, packageName)) this.blessing.add(packageName);
      this.noteSub(visit);
      if ((node.kind === "call" || node.kind === "methodCall") && !isInside(visit, isSub))
        this.noteDeclarative(node, packageName);
      const filled = filledBy(node);
      if (filled) this.arrays.set(filled[0], [...(this.arrays.get(filled[0]) ?? []), ...filled[1]]);
    }
    for (const name of this.subs.keys()) this.packages.add(split(name)[0]);
    for (const { node } of evaluated.flatMap((program) => nodesIn(program.body))) {
      if (node.kind === "subDefinition" && !this.subs.has(node.variable.name))
        this.subs.set(node.variable.name, { sub: node.sub, start: undefined, parameters: parametersOf(node.sub) });
    }
    for (const [name, { parameters }] of this.subs) {
      if (/^(?:self|class)$/.test(parameters.list.at(0)?.name ?? "")) this.classes.add(split(name)[0]);
      if (parameters.firstUses.has("%")) this.hashBased.add(split(name)[0]);
    }
  }

  /** `has`, `extends` and `mk_accessors`, as Moo, Moose and Class::Accessor have them. */
  private noteDeclarative(node: Call | MethodCall, packageName: string): void {
    const operands = membersOf(node.arguments ?? []);
    const called = node.kind === "call" && node.callee.kind === "subName" ? split(node.callee.variable.name)[1] : "";
    const first = operands.at(0)?.kind === "anonymousArray" ? operandsOf(operands[0]) : operands.slice(0, 1);
    const makesAccessors = node.kind === "methodCall" && /^mk_(?:r[ow]_)?accessors$/.test(String(node.method));
    if (called === "extends") this.arrays.set(`${packageName}::ISA`, wordsOf(operands));
    for (const name of wordsOf(called === "has" ? first : makesAccessors ? operands : []))
      this.aliases.set(`${packageName}::${name}`, undefined);
  }

  private noteSub(visit: Visit): void {
    const { node } = visit;
    if (node.kind !== "subDefinition" && node.kind !== "assignment") return;
    const define = (name: string, sub: Sub): void =>
      void this.subs.set(name, { sub, start: node.start, parameters: parametersOf(sub) });
    if (node.kind === "subDefinition" && node.variable.kind === "global") define(node.variable.name, node.sub);
    if (node.kind !== "assignment" || node.target.kind !== "glob" || isInside(visit, isSub)) return;
    const { value, target } = node;
    if (value.kind === "anonymousSub") define(target.name, value.sub);
    if (value.kind !== "reference" || value.operand.kind !== "call") return;
    const { callee } = value.operand;
    this.aliases.set(target.name, callee.kind === "subName" ? callee.variable.name : undefined);
  }

  private parentsOf(packageName: string): string[] {
    const loaded = findStash(packageName)?.findGlob("ISA")?.slots.array?.values() ?? [];
    const parents = [...loaded.map((parent) => toText(parent)), ...(this.arrays.get(`${packageName}::ISA`) ?? [])];
    return [...new Set(parents)].filter((parent) => !/^(?:Exporter|DynaLoader|AutoLoader)$/.test(parent));
  }

  private isExported(qualifiedName: string): boolean {
    const [packageName, name] = split(qualifiedName);
    const lists = ["EXPORT", "EXPORT_OK"].flatMap((list) => this.arrays.get(`${packageName}::${list}`) ?? []);
    return lists.includes(name) || lists.includes(`&${name}`);
  }

  /** Whether the objects of a package are hashes, or by all signs arrays. */
  private fieldsOf(packageName: string): "%" | "@" {
    return this.blessing.has(packageName) && !this.hashBased.has(packageName) ? "@" : "%";
  }

  private kindOf(qualifiedName: string): SubOutline["kind"] {
    const [packageName, name] = split(qualifiedName);
    const mayHaveObjects = this.blessing.has(packageName) || this.parentsOf(packageName).length > 0;
    const known = this.subs.get(qualifiedName);
    if (!(mayHaveObjects || this.classes.has(packageName)) || this.isExported(qualifiedName)) return "function";
    if (known === undefined) return "anyMethod";
    const { list, firstUses } = known.parameters;
    const first = list.at(0)?.name;
    const hasFields = firstUses.has("%") || firstUses.has("@");
    if (name === "new" || /^(?:class|proto|pkg|invocant)$/.test(first ?? "") || firstUses.has("class"))
      return "classMethod";
    const isObject = (firstUses.has(this.fieldsOf(packageName)) || firstUses.has("->")) && !firstUses.has("test");
    if (isObject || /^(?:self|this|me)$/.test(first ?? "")) return mayHaveObjects || hasFields ? "method" : "anyMethod";
    if (known.sub.prototype !== undefined || known.sub.signature?.length === 0) return "function";
    const isIgnored = list.at(0)?.sigil === "$" && first === "" && firstUses.size === 0;
    return first === undefined || isIgnored ? "anyMethod" : "function";
  }

  private resultsOf(qualifiedName: string): Results | undefined {
    const known = this.subs.get(qualifiedName);
    if (known === undefined || this.results.has(qualifiedName)) return this.results.get(qualifiedName);
    // A sub that calls itself learns nothing from that.
    this.results.set(qualifiedName, undefined);
    const kind = this.kindOf(qualifiedName);
    const results = inferResults(known.sub, {
      invocant: kind === "function" || kind === "anyMethod" ? undefined : kind === "classMethod" ? "class" : "object",
      first: kind === "function" ? undefined : known.parameters.first,
      packageName: split(qualifiedName)[0],
      resultsOf: (name) => this.resultsOf(name),
    });
    this.results.set(qualifiedName, results);
    return results;
  }

  private outlineSub(packageName: string, name: string): SubOutline {
    const own = `${packageName}::${name}`;
    const original = this.subs.has(own) ? own : (this.aliases.get(own) ?? own);
    const known = this.subs.get(original);
    const documentation = this.documentation.ofSub(name, known?.start);
    const facts = { name, documentation, isExported: this.isExported(own), isGenerated: known === undefined };
    const constant = findStash(packageName)?.findGlob(name)?.code?.constant;
    if (constant !== undefined && known === undefined) {
      const type = /^(?:string|number|boolean)$/.test(typeof constant.value) ? [typeof constant.value] : UNKNOWN;
      return { ...facts, kind: "function", parameters: [], scalar: type, member: type };
    }
    const kind = this.isExported(own) ? "function" : this.kindOf(split(original)[0] === packageName ? original : own);
    const all = known?.parameters.list ?? ANY_ARGUMENTS;
    const parameters = kind !== "function" && all.at(0)?.sigil === "$" ? all.slice(1) : all;
    const results = this.resultsOf(original) ?? { scalar: UNKNOWN, member: UNKNOWN };
    // A constructor that hands over to generated code, as Moo's does, still makes an object of its class.
    const makesObject = name === "new" && results.scalar.join() === UNKNOWN.join() && this.blessing.has(packageName);
    return { ...facts, kind, parameters, ...(makesObject ? { scalar: [SELF], member: [SELF] } : results) };
  }

  /** The subs that compile time made, as `use constant` does, but not those that it imported. */
  private generated(packageName: string): string[] {
    const stash = findStash(packageName);
    const names = stash?.keys().map((key) => toText(key)) ?? [];
    const isOwn = (name: string): boolean => {
      const code = stash?.findGlob(name)?.code;
      const isAnonymous = code?.glob.shortName === "__ANON__" && !code.native;
      return code?.body !== undefined && (code.glob.packageName === packageName || isAnonymous);
    };
    return names.filter((name) => !name.endsWith("::") && isOwn(name)).toSorted();
  }

  outline(packageName: string): PackageOutline {
    const written = [...this.subs.keys(), ...this.aliases.keys()].map(split).filter(([home]) => home === packageName);
    const exported = ["EXPORT", "EXPORT_OK"].flatMap((list) => this.arrays.get(`${packageName}::${list}`) ?? []);
    const names = new Set([...written.map(([, name]) => name), ...this.generated(packageName), ...exported]);
    const isPublic = (name: string): boolean =>
      /^[\p{L}\w]+$/u.test(name) && (!NOT_PUBLIC.test(name) || exported.includes(name));
    const subs = [...names].filter(isPublic).map((name) => this.outlineSub(packageName, name));
    return {
      name: packageName,
      parents: this.parentsOf(packageName),
      subs,
      documentation: this.documentation.ofModule(),
    };
  }
}

/** Call it when the file's compile time has run: it asks the symbol table what that made, and reads what it `evaluated`. */
export function outlineOf(source: Source, program: Program, evaluated: readonly Program[]): PackageOutline[] {
  const outliner = new Outliner(source, program, evaluated);
  return [...outliner.packages].map((name) => outliner.outline(name));
}
