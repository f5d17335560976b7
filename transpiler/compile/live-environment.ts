/** The parser's environment when compile time is real: `use` and `BEGIN` run on the runtime as they are read. */
import * as perl from "../../runtime/internal.js";
import type { ActionRecord, Container, HintValues, Linkage } from "../../runtime/internal.js";
import { membersOf } from "../parse/children.js";
import { Names, needsNoDeclaration } from "../analyze/names.js";
import { diagnose, refuse } from "../diagnostic.js";
import type { Action } from "../emit/actions.js";
import type { Environment, KnownSub, Lexical, LexicalState, SubKind, Variable } from "../parse/environment.js";
import { unsafeAfterErrors } from "../parse/problems.js";
import type { Format, Phase, Sigil, Sub, SubDeclaration, SubDefinition, Use } from "../parse/syntax.js";
import type { Source } from "../source.js";
import { answer, describeOutcome, OUTCOME, type Facts, type Question } from "./facts.js";
import { heedFilters } from "./filtering.js";
import type { FragmentHost } from "./fragments.js";
import { LiveWarnings } from "./live-warnings.js";
import { performAction } from "./perform.js";
import { undeclaredVariable } from "./problems.js";

/** What a replay of a cached translation had done when it found that the translation no longer holds. */
export interface Progress {
  readonly facts: Facts;
  /** By the offset of their declarations. */
  readonly variables: ReadonlyMap<number, Container>;
}

/** These change nothing but `$^H` and the warning bits, which the file's table records. */
const PURE_PRAGMAS = new Set(["strict", "warnings", "integer"]);

export class LiveEnvironment extends LiveWarnings implements Environment, FragmentHost {
  readonly names: Names;
  readonly facts: Facts = [{}];
  /** The package variables that the text names, by sigil and full name, each with the offset of its first mention. */
  readonly mentions = new Map<string, number>();
  private hintValues: HintValues;
  private readonly outerScopes: [LexicalState, HintValues, number][] = [];
  /** The number of the innermost block, which is zero for the unit itself. */
  block = 0;
  private blockCount = 0;
  /** By block: how many of its steps left references in `%^H`. */
  private readonly heldHints = new Map<number, number>();
  private keptHints: perl.HintValues | undefined = undefined;
  private readonly cells = new Map<Lexical, Container>();
  private readonly packages = new Set<string>();
  private readonly pragmasUsed = new Set<string>();

  constructor(
    source: Source,
    linkage: Linkage,
    state: LexicalState,
    isProgram: boolean,
    private readonly progress?: Progress,
  ) {
    super(source, linkage, state, isProgram);
    this.names = new Names(
      new Map(
        Object.entries(linkage.outer)
          .filter(([name]) => name !== "@_")
          .map(([name, variable]) => [name, typeof variable === "string" ? variable : undefined]),
      ),
    );
    this.hintValues = linkage.inherited;
  }

  cellOf(variable: Lexical): Container {
    const { outerName } = this.names.bindingOf(variable);
    const existing =
      outerName === undefined ? this.progress?.variables.get(variable.start) : this.linkage.outer[outerName];
    if (!this.cells.has(variable))
      this.cells.set(variable, typeof existing === "object" ? existing : perl.newStatic(variable.sigil));
    return this.cells.get(variable)!;
  }

  ask(question: Question): string {
    const done = this.actions.length;
    const past = done < this.linkage.actions.length ? this.progress?.facts[done][question] : undefined;
    return (this.facts[done][question] ??= past ?? answer(question));
  }

  get utf8(): boolean {
    return (this.state.hints & perl.HINT_UTF8) !== 0;
  }

  hasFeature(name: string): boolean {
    return perl.hasFeature(this.state, name);
  }

  enterScope(): void {
    this.names.enterScope();
    this.nameWarnings.enterScope();
    this.outerScopes.push([this.state, this.hintValues, this.block]);
    this.block = ++this.blockCount;
  }

  leaveScope(): void {
    this.names.leaveScope();
    this.nameWarnings.leaveScope();
    const count = this.heldHints.get(this.block);
    [this.state, this.hintValues, this.block] = this.outerScopes.pop()!;
    if (count !== undefined)
      this.act({ kind: "endOfHints", count, start: this.actions.at(-1)!.node.start, state: this.state });
  }

  keepHints(): void {
    const last = this.actions.at(-1)?.node;
    if (last === undefined || this.hintValues === this.keptHints || !perl.holdsReferences(this.hintValues)) return;
    this.keptHints = this.hintValues;
    this.act({ kind: "endOfHints", count: "kept", start: last.start, state: this.state });
  }

  enterSub(kind: SubKind): void {
    this.names.enterSub(kind === "closure" ? kind : "static");
    this.nameWarnings.enterSub(kind);
    this.enterScope();
  }

  leaveSub(sub: Sub | undefined): readonly Lexical[] {
    this.leaveScope();
    this.names.leaveSub(sub);
    this.nameWarnings.leaveSub();
    return sub === undefined ? [] : [...this.names.factsOf(sub).captures];
  }

  setPackage(written: string, version: string | undefined, start: number): void {
    const name = perl.canonicalPackage(written);
    const isKnown = this.packages.has(name) || name === "main" || name === "DB";
    this.state = { ...this.state, package: name };
    this.packages.add(name);
    if (!isKnown || version !== undefined) this.act({ kind: "package", name, version, start, state: this.state });
  }

  declare(declarator: "my" | "state" | "our", sigil: Sigil | "&", name: string, start: number): Variable {
    const variable =
      declarator === "our"
        ? this.names.declareOur(sigil, name, this.state.package)
        : this.names.declareLexical({ kind: "lexical", sigil, name, declarator, start });
    if (variable.kind === "global" && sigil !== "&") this.mention(sigil, variable.name, start);
    this.nameWarnings.declare(declarator, sigil + name, variable, start);
    return variable;
  }

  introduce(): void {
    this.names.introduce();
    this.nameWarnings.endStatement();
  }

  resolve(sigil: Sigil | "&" | "*", name: string, start: number): Variable {
    const declared = this.names.find(sigil + name);
    if (declared?.kind === "lexical") {
      this.names.use(declared);
      this.nameWarnings.use(declared, start);
      return declared;
    }
    const variable = declared ?? this.names.global(this.qualified(name));
    const isStrict = (this.state.hints & perl.HINT_STRICT_VARS) !== 0 && "$@%".includes(sigil);
    if (
      declared === undefined &&
      isStrict &&
      !needsNoDeclaration(sigil, name) &&
      this.ask(`V${sigil}${variable.name}`) === ""
    ) {
      this.warnNotImported(sigil, name, variable.name, start);
      this.errors.push(diagnose(this.source, start, undeclaredVariable(sigil + name)));
    }
    if (this.errors.length === 0) this.mention(sigil, variable.name, start);
    return variable;
  }

  /** Perl warns if the name has a glob. It often keeps a sub without one, so a sub's name says nothing. */
  private warnNotImported(sigil: string, name: string, fullName: string, start: number): void {
    const glob = perl.findGlob(fullName);
    if (glob !== undefined && glob.code === undefined)
      this.warn("misc", `Variable "${sigil}${name}" is not imported`, start, { isSevere: true });
  }

  private mention(sigil: string, name: string, start: number): void {
    if (!this.mentions.has(sigil + name)) this.mentions.set(sigil + name, start);
    this.noteMention(name, sigil === "&" ? undefined : start);
    perl.makeSlot(perl.bindGlob(this.linkage, name), sigil);
  }

  findLexical(sigil: Sigil | "&", name: string): Lexical | undefined {
    const found = this.names.find(sigil + name);
    return found?.kind === "lexical" ? found : undefined;
  }

  visibleVariables(): ReadonlyMap<string, Variable> {
    return this.names.visible();
  }

  private readonly lexicalSubs = new Map<Variable, Pick<Sub, "prototype" | "constant">>();

  findSub(name: string): KnownSub | undefined {
    const declared = this.names.find(`&${name}`);
    if (declared?.kind === "lexical") return this.lexicalSubs.get(declared) ?? { prototype: undefined };
    const found = this.ask(`S${declared?.name ?? this.qualified(name)}`);
    return found === "" ? undefined : { prototype: found === "sub" ? undefined : found.slice(1) };
  }

  prototypeOf(name: string): string | undefined {
    const declared = this.names.find(`&${name}`);
    if (declared?.kind === "lexical") return this.lexicalSubs.get(declared)?.prototype;
    const found = this.ask(`T${declared?.name ?? this.qualified(name)}`);
    return found === "" ? undefined : found.slice(1);
  }

  hasTrait(sub: Variable, trait: "constant" | "lvalue"): boolean {
    if (sub.kind === "lexical") return trait === "constant" && this.lexicalSubs.get(sub)?.constant !== undefined;
    return this.ask(`${trait === "constant" ? "K" : "L"}${sub.name}`) !== "";
  }

  findOverride(keyword: string): string | undefined {
    if (this.names.find(`&${keyword}`) !== undefined) return keyword;
    return [`${this.state.package}::${keyword}`, `CORE::GLOBAL::${keyword}`].find(
      (name) => this.ask(`O${name}`) !== "",
    );
  }

  isPackage(name: string): boolean {
    return this.packages.has(name) || this.ask(`P${name}`) !== "";
  }

  isHandle(name: string): boolean {
    return this.ask(`H${this.qualified(name)}`) !== "";
  }

  characterNamed(name: string): string | undefined {
    return perl.characterNamed(name, this.state.hintHash);
  }

  mayBeArray(name: string): boolean {
    return this.names.find(`@${name}`) !== undefined || this.mayBeGlobalArray(name);
  }

  perform(node: Use | Phase | SubDefinition | SubDeclaration | Format): void {
    if (this.errors.length > 0) {
      const runs = node.kind === "use" || (node.kind === "phase" && node.phase === "BEGIN");
      return runs ? refuse(this.source, node.end - 1, unsafeAfterErrors()) : undefined;
    }
    if ((node.kind === "subDefinition" || node.kind === "subDeclaration") && node.variable.kind === "lexical") {
      this.lexicalSubs.set(node.variable, node.kind === "subDefinition" ? node.sub : node);
      if (!this.names.settleLexicalSub(node, node.variable)) return;
    }
    if (node.kind === "subDefinition" || (node.kind === "phase" && node.phase !== "BEGIN")) {
      for (const variable of this.names.factsOf(node.sub).captures) this.names.bindingOf(variable).isLasting = true;
    }
    if (node.kind === "use" && this.isRepeatedPragma(node))
      this.adopt(node, performAction(this, node, this.hintValues));
    else this.act(node);
  }

  /** Such a `use` inside a block needs no replay, and so no place in the output. */
  private isRepeatedPragma({ module = "", arguments: list }: Use): boolean {
    const isConstant = list === undefined || membersOf([list]).every(({ kind }) => kind === "string");
    const isRepeated =
      PURE_PRAGMAS.has(module) && isConstant && this.outerScopes.length > 0 && this.pragmasUsed.has(module);
    this.pragmasUsed.add(module);
    return isRepeated;
  }

  private act(node: Action["node"]): void {
    const index = this.actions.length;
    const record = (this.linkage.actions[index] ??= performAction(this, node, this.hintValues));
    const before = this.hintValues;
    this.adopt(node, record);
    if (this.hintValues !== before && perl.holdsReferences(this.hintValues))
      this.heldHints.set(this.block, (this.heldHints.get(this.block) ?? 0) + 1);
    this.actions.push({ node, changesHintHash: this.hintValues !== before, block: this.block });
    this.facts.push(record.outcome === undefined ? {} : { [OUTCOME]: describeOutcome(record.outcome) });
    heedFilters(this, record, this.cells);
  }

  private adopt(node: Action["node"], { outcome }: ActionRecord): void {
    if (outcome === undefined) return;
    const { hints, warnings, hintValues } = outcome;
    const isSameHash = hintValues === this.hintValues;
    if (isSameHash && hints === this.state.hints && warnings === this.state.warnings) return;
    const hintHashOrigin = isSameHash ? this.state.hintHashOrigin : node.start;
    this.state = { package: this.state.package, hints, warnings, hintHash: hintValues.flat, hintHashOrigin };
    this.hintValues = hintValues;
  }
}
