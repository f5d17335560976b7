/** The state of one emission, and the means by which an expression hoists the statements that it needs. */
import type * as runtime from "../../runtime/index.js";
import type { Names } from "../analyze/names.js";
import type { Usage } from "../analyze/usage.js";
import { diagnose, refuse, type Diagnostic, type Problem } from "../diagnostic.js";
import type { Lexical, LexicalState, Variable } from "../parse/environment.js";
import type { Block, Expression, Positioned, Statement } from "../parse/syntax.js";
import type { Source } from "../source.js";
import { GUARDING_SUB } from "./block-traits.js";
import { Identifiers } from "./identifiers.js";
import { outsideSubset } from "./problems.js";
import { quoted } from "./quoting.js";
import type { SiteEntry, Sites } from "./sites.js";
import { apply, atom, isFixed, type Code, type Line, type Scope, type Type } from "./tree.js";

export type RuntimeName = keyof typeof runtime;

/** `alias` is list context that keeps variables; in `dynamic`, the enclosing sub's `want` decides. */
export type Context = "void" | "scalar" | "list" | "alias" | "dynamic";

/** A loop or a block of labels that is being emitted. */
export interface JumpPoint {
  readonly node: Statement | Block;
  jump(keyword: string, label: string | undefined): Line[];
}

/** A JavaScript function that is being emitted. */
export interface FunctionState {
  /** `callback` is one that `return` must pass through: the block of a `map`, a `grep` or a substitution. */
  readonly kind: "sub" | "unit" | "block" | "callback";
  readonly parent: FunctionState | undefined;
  /** The context of what `return` returns. */
  readonly context: Context;
  /** How many subs are around the code, and how many around the innermost one that is compiled once. */
  readonly level: number;
  readonly staticLevel: number;
  readonly scopes: Scope[];
  readonly points: JumpPoint[];
  /** The JavaScript loops and switches that are open, which a bare `break` would leave. */
  readonly breakables: object[];
  /** Whether `shift` means `shift @_`. */
  readonly hasOwnArguments: boolean;
  /** In reflective code, the variables that a sub has declared so far. */
  readonly declares: Lexical[];
  usesArguments: boolean;
  usesWant: boolean;
  catchesReturn: boolean;
}

const ANNOTATIONS: Readonly<Record<Type, string | undefined>> = {
  boolean: "boolean",
  number: "number",
  defined: "Value",
  plain: "Value",
  value: "Value",
  item: "Item",
  values: "Value[]",
  items: "Item[]",
  result: "Result",
  mixed: "Item | Item[]",
  scalar: "Scalar",
  array: "PerlArray",
  hash: "PerlHash",
  glob: "Glob",
  other: undefined,
};

export class Emitter {
  readonly identifiers = new Identifiers();
  /** What the output takes from the runtime. */
  readonly imports = new Set<string>(["enter", "leave", "enterIteration"]);
  readonly globs = new Map<string, string>();
  /** The variables that exist since compile time, in the order of their declarations, which `unitDeclarations` has. */
  readonly statics = new Map<Lexical, string>();
  readonly unitDeclarations: Line[] = [];
  readonly locals = new Map<Lexical, string>();
  /** Constructs outside the subset, which die when they are reached. */
  readonly refusals: Diagnostic[] = [];
  /** The files that the code requires by a constant name, each with the offset of the first place. */
  readonly requires = new Map<string, number>();
  /** The members of lists that `numeric-constants.ts` gives a variable, and its variables for named constants. */
  readonly keptConstants = new Set<Expression>();
  readonly constantVariables = new Map<Variable, Code>();
  /** The variables of loops that can stand for perl's own `undef`, which a warning does not name. */
  readonly undefAliases = new Set<Variable>();
  usesFile = false;
  /** Whether the unit is the program itself, which nothing called. */
  isMain = false;
  readonly isReflective: boolean;
  readonly mayHaveGuards: boolean;

  lines: Line[] = [];
  /** The variables that the current statement declares inside its expressions, and the depth of their names. */
  declarations: { readonly lines: Line[]; readonly depth: number } = { lines: [], depth: 0 };
  /** Where the variables of a block with `goto` labels are declared. */
  hoisted: { readonly lines: Line[]; readonly depth: number } | undefined = undefined;
  /** In reflective code, the variables that come into scope after the current statement. */
  pendingNames: Lexical[] | undefined = undefined;
  site: SiteEntry | undefined = undefined;
  statementStart = 0;
  function: FunctionState | undefined = undefined;

  constructor(
    readonly source: Source,
    readonly names: Names,
    readonly usage: Usage,
    readonly sites: Sites,
    public state: LexicalState,
    /** How many subs are around the code. */
    readonly baseLevel: number = 0,
  ) {
    this.isReflective = names.isReflective;
    this.mayHaveGuards = GUARDING_SUB.test(source.text);
  }

  refuse(node: Positioned, problem: Problem): never {
    return refuse(this.source, node.start, problem);
  }

  /** Code that dies when it is reached, so that the rest of the file still runs. */
  unsupported(node: Positioned, what: string): Code {
    this.refusals.push(diagnose(this.source, node.start, outsideSubset(what)));
    return this.call("unsupported", [quoted(what)], "plain");
  }

  runtime(name: RuntimeName, type: Type = "other"): Code {
    return this.imported(name, type);
  }

  /** An export whose name comes from a declaration. */
  imported(name: string, type: Type = "other"): Code {
    this.imports.add(name);
    return atom(name, type);
  }

  call(name: RuntimeName, operands: readonly Code[], type: Type): Code {
    return apply(this.runtime(name), operands, type);
  }

  annotation(type: Type): string | undefined {
    return ANNOTATIONS[type];
  }

  add(...lines: Line[]): void {
    this.lines.push(...lines);
  }

  addAll(lines: readonly Line[]): void {
    for (const line of lines) this.lines.push(line);
  }

  /** What `emit` adds is returned instead. */
  capture<Result>(emit: () => Result): [Line[], Result] {
    const outer = this.lines;
    const lines: Line[] = (this.lines = []);
    const result = emit();
    this.lines = outer;
    return [lines, result];
  }

  linesOf(emit: () => void): Line[] {
    return this.capture(emit)[0];
  }

  /** Evaluates the code now, into a constant. */
  spill(code: Code, hint: string = "value", always: boolean = false): Code {
    if (isFixed(code) && !always) return code;
    const name = this.identifiers.allocate(hint);
    this.add({ form: "declare", keyword: "const", name, annotation: this.annotation(code.type), value: code });
    return atom(name, code.type);
  }

  /** A variable for a value that statements will compute. */
  temporary(type: Type, value?: Code): Code {
    const name = this.identifiers.allocate("result");
    this.add({ form: "declare", keyword: "let", name, annotation: this.annotation(type), value });
    return atom(name, type);
  }

  /** `spill`, unless the code is to be evaluated late. */
  settle(code: Code): Code {
    if (code.isLate) return code;
    if (code.form === "array") return { ...code, members: code.members.map((member) => this.settle(member)) };
    return code.form === "prefix" && code.operator === "..."
      ? { ...code, operand: this.settle(code.operand) }
      : this.spill(code);
  }

  /** Operands, from left to right: where one needs statements, those before it are evaluated first. */
  inOrder(emitters: readonly (() => Code)[]): Code[] {
    const codes: Code[] = [];
    let settled = 0;
    for (const emit of emitters) {
      const [lines, code] = this.capture(emit);
      if (lines.length > 0) {
        for (; settled < codes.length; settled++) codes[settled] = this.settle(codes[settled]);
        this.addAll(lines);
      }
      codes.push(code);
    }
    return codes;
  }

  get current(): FunctionState {
    return this.function!;
  }

  /** The function that has `args` and `want`. */
  get sub(): FunctionState {
    let found = this.current;
    while (found.kind !== "sub" && found.kind !== "unit") found = found.parent!;
    return found;
  }

  get args(): Code {
    this.sub.usesArguments = true;
    return atom("args", "array");
  }

  get want(): Code {
    this.sub.usesWant = true;
    return atom("want", "other");
  }

  wantIn(context: Context): Code {
    if (context === "dynamic") return this.want;
    return this.runtime(context === "void" ? "VOID" : context === "scalar" ? "SCALAR" : "LIST");
  }

  /** Says that the innermost block has something to undo when it ends. */
  needScope(): void {
    this.current.scopes.at(-1)!.isUsed = true;
  }

  /** Emits lines inside a scope that is on the stack meanwhile. */
  inScope<Result>(scope: Scope, emit: () => Result): Result {
    const { scopes } = this.current;
    scopes.push(scope);
    const result = emit();
    scopes.pop();
    return result;
  }

  /** `at(12)` or `on(12)` for the current site. */
  mark(name: "at" | "on"): Code {
    return apply(atom(name, "other"), this.site!.address, "boolean");
  }

  glob(qualifiedName: string): Code {
    let name = this.globs.get(qualifiedName);
    if (name === undefined) {
      const shortName = qualifiedName.replace(/^.*::(?=.)/s, "");
      const isNear = qualifiedName === `${this.state.package}::${shortName}` || qualifiedName === `main::${shortName}`;
      name = this.identifiers.allocate(isNear ? shortName : qualifiedName, "", 0, qualifiedName);
      this.globs.set(qualifiedName, name);
    }
    return atom(name, "glob");
  }
}
