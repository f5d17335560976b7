/** What the parser asks and tells while it reads a file, since Perl's syntax depends on what has been compiled so far. */
import type { Diagnostic } from "../diagnostic.js";
import type { Constant } from "./constants.js";
import type { Format, Phase, Sigil, Sub, SubDeclaration, SubDefinition, Use } from "./syntax.js";

export interface Lexical {
  readonly kind: "lexical";
  readonly sigil: Sigil | "&";
  readonly name: string;
  readonly declarator: "my" | "state";
  readonly start: number;
  /** Somewhere a reference is assigned to it, as in `\$x = \$y`. */
  isRebound?: true;
  /** For the variable of a `foreach` without `my`: the outer one, which a named sub in the loop still sees. */
  hides?: Lexical;
}

export interface Global {
  readonly kind: "global";
  /** Qualified with its package: `main::_`, `main::1`. `$^W` is `main::^W`, and `${^FOO}` is `main::^FOO`. */
  readonly name: string;
}

export type Variable = Lexical | Global;

/** The package and the pragmas at one point of the source. */
export interface LexicalState {
  readonly package: string;
  /** `$^H`. */
  readonly hints: number;
  /** `${^WARNING_BITS}`. */
  readonly warnings: string | undefined;
  /** `%^H`, with strings for values. */
  readonly hintHash: ReadonlyMap<string, string | undefined>;
  /** The offset of the `use` or `BEGIN` that last changed `%^H`. */
  readonly hintHashOrigin: number | undefined;
}

export interface KnownSub {
  readonly prototype: string | undefined;
}

export interface SubTraits extends KnownSub {
  readonly name: string;
  readonly isDefined: boolean;
  readonly isLvalue: boolean;
  readonly isMethod: boolean;
  readonly constant: { readonly value: Constant } | undefined;
}

/** Package subs are `named`; phase blocks and the arguments of `use` run `once`. Only a closure is made more than once. */
export type SubKind = "named" | "once" | "format" | "closure";

export interface WarningOptions {
  /** The pragmas that decide, if not the current ones. */
  readonly state?: LexicalState;
  /** It is given unless it is switched off. */
  readonly isSevere?: boolean;
}

/** The parser calls these in source order, once for each piece of the source: most of them have effects. */
export interface Environment {
  readonly state: LexicalState;
  hasFeature(name: string): boolean;
  /** Whether `use utf8` is in force. */
  readonly utf8: boolean;

  /** Around each block, and around a compound statement's header with its blocks. Restores package and pragmas. */
  enterScope(): void;
  leaveScope(): void;
  setPackage(name: string, version: string | undefined, start: number): void;

  /** The name stays hidden until `introduce`. */
  declare(declarator: "my" | "state" | "our", sigil: Sigil | "&", name: string, start: number): Variable;
  /** After a statement, after a compound statement's header, and after each parameter of a signature. */
  introduce(): void;
  /** `name` is as written, with `'` turned into `::`. Reports what `strict vars` forbids. */
  resolve(sigil: Sigil | "&" | "*", name: string, start: number): Variable;
  /** The lexical in scope with this name, without counting as a use of it. */
  findLexical(sigil: Sigil | "&", name: string): Lexical | undefined;
  /** What a string `eval` here can see, by sigil and name. */
  visibleVariables(): ReadonlyMap<string, Variable>;
  /** A string `eval` stands here, which holds on to the objects in `%^H`. */
  keepHints?(): void;

  /** The lexical or package sub that this word calls, if it is declared. */
  findSub(name: string): KnownSub | undefined;
  /** Whether a sub that `findSub` does not know may be declared all the same. Only running can rule that out. */
  mayHaveSub?(name: string): boolean;
  /** That sub's prototype, where it makes no difference whether there is such a sub. */
  prototypeOf(name: string): string | undefined;
  /** Whether the sub is, by now, a constant or declared to be an lvalue. */
  hasTrait(sub: Variable, trait: "constant" | "lvalue"): boolean;
  /** The name of the imported, lexical or `CORE::GLOBAL` sub that stands in for a keyword, if there is one. */
  findOverride(keyword: string): string | undefined;
  isPackage(name: string): boolean;
  isHandle(name: string): boolean;

  /** Around the signature and body of anything that is compiled as a sub; opens a scope. */
  enterSub(kind: SubKind): void;
  /** Gives the variables that the sub is known to capture. */
  leaveSub(sub: Sub | undefined): readonly Lexical[];
  /** Acts on a finished statement that takes effect at compile time. May run Perl code, and may throw. */
  perform(statement: Use | Phase | SubDefinition | SubDeclaration | Format): void;

  /** The problems after which parsing has gone on, as perl's does. */
  readonly errors: Diagnostic[];
  /** A compile-time warning, given if its category is on. The message has no place. */
  warn(category: string, message: string, start: number, options?: WarningOptions): void;
  warns(category: string, state: LexicalState): boolean;

  // What only messages depend on. An environment that does not know gives the answer that leads to none.
  readonly isProgram: boolean;
  inspectSub(variable: Variable): SubTraits | undefined;
  mayBePackage(name: string): boolean;
  /** Whether an array of this name has been declared or used. */
  mayBeArray(name: string): boolean;
  mentionHandle(name: string, start: number): void;
  isEvaluatedAsScalar(): boolean;

  /** The code points of `\N{name}`. */
  characterNamed(name: string): string | undefined;
}
