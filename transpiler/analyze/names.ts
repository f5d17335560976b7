/** Lexical scopes: which variable a name means, and which subs capture it. */
import { isAlwaysInMain, program, qualify } from "../../runtime/internal.js";
import { staticLexicalSubs } from "../parse/children.js";
import type { Global, Lexical, Variable } from "../parse/environment.js";
import type { Positioned, Sub, SubDeclaration, SubDefinition } from "../parse/syntax.js";

export interface Binding {
  /** How many subs enclose the code that makes the variable. */
  readonly level: number;
  /** For a variable of the code around a string `eval`: the name that it is handed over by. */
  readonly outerName: string | undefined;
  /** For a `state` variable: the flag that says whether its initializer has run. */
  readonly flag: Lexical | undefined;
  /** It exists since compile time, because code that is compiled once uses it. */
  isStatic: boolean;
  /** A named sub keeps it for good. */
  isLasting: boolean;
  isCaptured: boolean;
  isVisibleToEval: boolean;
  /** A format uses it, or the list of a `use`. */
  isInFormat?: boolean;
  /** For a lexical sub: a body from further on, which it can have from its declaration. */
  earlyBody?: Sub;
}

export interface SubFacts {
  readonly kind: "static" | "closure";
  /** The outer variables that it names. */
  readonly captures: Set<Lexical>;
  /** Its `state` variables and their flags, which are made anew with each closure. */
  readonly stateVariables: Lexical[];
  /** If a string `eval` stands in it: the outer variables that this could name. */
  visibleToEval: Set<Lexical> | undefined;
}

/** Whether this is the statement with the `my` or `state`, and not a later one that gives the sub its body. */
export function isDeclaredBy(node: Positioned, variable: Lexical): boolean {
  return variable.start >= node.start;
}

/** How many scopes are open at the top of a unit: its own, and that of the code around an `eval`. */
const OUTERMOST = 2;

export class Names {
  hasLvalueSubs = false;
  private readonly bindings = new Map<Lexical, Binding>();
  private readonly subFacts = new Map<Sub, SubFacts>();
  private readonly scopes: Map<string, Variable>[] = [new Map()];
  /** For each open scope, the declarations that are still hidden. */
  private readonly pending: [string, Variable][][] = [[]];
  private readonly subs: SubFacts[] = [];
  private readonly globals = new Map<string, Global>();

  /** `outer` gives the variables around a string `eval`, with the full name for an `our`. */
  constructor(outer: ReadonlyMap<string, string | undefined>) {
    for (const [key, fullName] of outer) {
      const [sigil, name] = [key[0], key.slice(1)];
      if (sigil !== "$" && sigil !== "@" && sigil !== "%" && sigil !== "&") continue;
      const lexical: Lexical = { kind: "lexical", sigil, name, declarator: "my", start: -1 };
      this.scopes[0].set(key, fullName === undefined ? this.bind(lexical, 0, key) : this.global(fullName));
    }
    this.enterScope();
  }

  private bind(lexical: Lexical, level: number, outerName?: string, flag?: Lexical): Lexical {
    const isStatic = outerName !== undefined;
    this.bindings.set(lexical, {
      level,
      outerName,
      flag,
      isStatic,
      isLasting: false,
      isCaptured: false,
      isVisibleToEval: false,
    });
    return lexical;
  }

  bindingOf(lexical: Lexical): Binding {
    return this.bindings.get(lexical)!;
  }

  factsOf(sub: Sub): SubFacts {
    return this.subFacts.get(sub)!;
  }

  /** One object for each name, so that globals compare by identity as lexicals do. */
  global(name: string): Global {
    if (!this.globals.has(name)) this.globals.set(name, { kind: "global", name });
    return this.globals.get(name)!;
  }

  /** Whether code that is emitted now keeps its blocks at run time. */
  get isReflective(): boolean {
    return program.reflective !== false;
  }

  /** Whether it keeps the names of its lexicals too. */
  get keepsNames(): boolean {
    return program.reflective === "names";
  }

  /** How many subs are open. */
  get level(): number {
    return this.subs.length;
  }

  enterScope(): void {
    this.scopes.push(new Map());
    this.pending.push([]);
  }

  leaveScope(): void {
    this.scopes.pop();
    this.pending.pop();
  }

  enterSub(kind: SubFacts["kind"]): void {
    this.subs.push({ kind, captures: new Set(), stateVariables: [], visibleToEval: undefined });
  }

  leaveSub(sub: Sub | undefined): void {
    const facts = this.subs.pop()!;
    if (sub === undefined) return facts.captures.forEach((variable) => (this.bindingOf(variable).isInFormat = true));
    this.subFacts.set(sub, facts);
    this.hasLvalueSubs ||= sub.attributes.includes("lvalue");
  }

  /** What the innermost scope has already declared under this name. */
  declaredHere(key: string): Variable | undefined {
    return this.pending.at(-1)!.findLast(([name]) => name === key)?.[1] ?? this.scopes.at(-1)!.get(key);
  }

  declareOur(sigil: string, name: string, packageName: string): Global {
    const variable = this.global(qualify(name, packageName));
    this.pending.at(-1)!.push([sigil + name, variable]);
    return variable;
  }

  declareLexical(lexical: Lexical): Lexical {
    this.pending.at(-1)!.push([lexical.sigil + lexical.name, lexical]);
    if (lexical.declarator === "my") return this.bind(lexical, this.subs.length);
    const flag: Lexical = { ...lexical, sigil: "$", name: `${lexical.name}IsSet`, start: -2 - lexical.start };
    const sub = this.subs.at(-1);
    for (const variable of lexical.sigil === "&" ? [lexical] : [flag, lexical]) {
      this.bind(
        variable,
        this.subs.length - (sub?.kind === "closure" ? 1 : 0),
        undefined,
        variable === flag ? undefined : flag,
      );
      if (sub?.kind === "closure") {
        sub.stateVariables.push(variable);
        this.use(variable);
      } else {
        Object.assign(this.bindingOf(variable), { isStatic: true, isLasting: true });
      }
    }
    return lexical;
  }

  /**
   * For a lexical sub whose statement has just been read: whether there is only ever one of it, so that it can exist
   * since compile time. What it uses then does too.
   */
  settleLexicalSub(node: SubDefinition | SubDeclaration, variable: Lexical): boolean {
    const binding = this.bindingOf(variable);
    const facts = node.kind === "subDefinition" ? this.factsOf(node.sub) : undefined;
    const used = [...(facts?.captures ?? []), ...(facts?.visibleToEval ?? [])];
    const isFirstMention = isDeclaredBy(node, variable);
    const isStatic =
      binding.isLasting || (isFirstMention ? this.scopes.length === OUTERMOST : binding.outerName !== undefined);
    const needsNothingLater = used.every(
      (other) => other.start <= variable.start || facts?.stateVariables.includes(other),
    );
    if (!isStatic && node.kind === "subDefinition" && !isFirstMention && needsNothingLater)
      binding.earlyBody ??= node.sub;
    if (!isStatic) return false;
    for (const other of used) this.bindingOf(other).isStatic = true;
    for (const other of [variable, ...(facts?.captures ?? [])])
      Object.assign(this.bindingOf(other), { isStatic: true, isLasting: true });
    staticLexicalSubs.add(node);
    return true;
  }

  introduce(): void {
    for (const [key, variable] of this.pending.at(-1)!.splice(0)) this.scopes.at(-1)!.set(key, variable);
  }

  find(key: string): Variable | undefined {
    for (let index = this.scopes.length - 1; index >= 0; index--) {
      const found = this.scopes[index].get(key);
      if (found !== undefined) return this.seenFromHere(found);
    }
    // An `our` is visible in its own statement, if nothing else has the name.
    return this.pending.at(-1)!.findLast(([name, variable]) => name === key && variable.kind === "global")?.[1];
  }

  /** Whether a format may be shown the variable of this loop, in the place of the one that it hides. */
  mayBeInFormat({ hides }: Lexical): boolean {
    return hides !== undefined && (this.bindingOf(hides).isInFormat === true || this.mayBeInFormat(hides));
  }

  private seenFromHere(variable: Variable): Variable {
    if (variable.kind === "global" || variable.hides === undefined) return variable;
    const isInNamedSub = this.subs[this.bindingOf(variable).level]?.kind === "static";
    return isInNamedSub ? this.seenFromHere(variable.hides) : variable;
  }

  /** Notes a use from the current sub. A string `eval` that merely could use the variable does not keep it alive. */
  use(lexical: Lexical, byEval: boolean = false): void {
    const binding = this.bindingOf(lexical);
    binding.isVisibleToEval ||= byEval;
    for (let level = this.subs.length; level > binding.level; level--) {
      const sub = this.subs[level - 1];
      (byEval ? sub.visibleToEval : sub.captures)?.add(lexical);
      if (sub.kind === "closure") binding.isCaptured = true;
      else return void (binding.isStatic = true);
    }
  }

  visible(): Map<string, Variable> {
    for (const sub of this.subs) sub.visibleToEval ??= new Set();
    const visible = new Map(this.scopes.flatMap((scope) => [...scope]));
    for (const variable of visible.values()) if (variable.kind === "lexical") this.use(variable, true);
    return visible;
  }
}

/** Whether `strict vars` lets the name pass without a declaration. */
export function needsNoDeclaration(sigil: string, name: string): boolean {
  return name.includes("::") || isAlwaysInMain(name) || (sigil === "$" && (name === "a" || name === "b"));
}
