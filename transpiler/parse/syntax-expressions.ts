/** The expressions of the syntax tree. */
import type { Lexical, Variable } from "./environment.js";
import type { Block } from "./syntax-statements.js";

/** Offsets count UTF-16 units of the source text. */
export interface Positioned {
  readonly start: number;
}

export interface Node<Kind extends string> extends Positioned {
  readonly kind: Kind;
}

// Literals

export interface NumberLiteral extends Node<"number"> {
  /** A `bigint` for an integer literal from 1e15 up to the 64-bit limit. Never negative. */
  readonly value: number | bigint;
  /** As the author wrote it. */
  readonly text: string;
}

export interface StringLiteral extends Node<"string"> {
  readonly value: string;
  /** Whether the string has perl's utf8 flag. */
  readonly wide: boolean;
}

/** `v1.2.3` or `1.2.3`. */
export interface VersionLiteral extends Node<"version"> {
  readonly text: string;
}

/**
 * A double-quoted string with at least one part that is not literal. Each part is in scalar context:
 * `"@a"` is a `join` on `$"`, and `\U`, `\l`, `\Q` and the like are calls of `uc`, `lcfirst` and `quotemeta`.
 */
export interface Interpolation extends Node<"interpolation"> {
  readonly parts: readonly Expression[];
}

/** A word that is no sub and no keyword where it stands: a class, a handle, or a string that `strict subs` forbids. */
export interface Bareword extends Node<"bareword"> {
  readonly name: string;
}

// Variables

export type Sigil = "$" | "@" | "%";

export interface VariableUse extends Node<"variable"> {
  /** The sigil of the variable itself: `@` in `$list[0]`. */
  readonly sigil: Sigil;
  readonly variable: Variable;
}

/** `$$x`, `@{...}`, `$x->%*`, `*$x`, and the implied one in `$x->[0]`. */
export interface Dereference extends Node<"dereference"> {
  readonly sigil: Sigil | "*";
  readonly reference: Expression;
}

export type Aggregate = VariableUse | Dereference;

/** `*name`. */
export interface GlobUse extends Node<"glob"> {
  /** Qualified with its package. */
  readonly name: string;
}

/** `*name{CODE}`. */
export interface GlobSlot extends Node<"globSlot"> {
  readonly glob: GlobUse | Dereference;
  readonly slot: Expression;
}

/** An element of an array or a hash, by the container's sigil. `$h{1, 2}` has a `join` on `$;` as its key. */
export interface Element extends Node<"element"> {
  readonly container: Aggregate;
  readonly key: Expression;
}

export interface Slice extends Node<"slice"> {
  readonly container: Aggregate;
  readonly keys: Expression;
  /** `%h{...}` and `%a[...]`. */
  readonly pairs: boolean;
}

export interface ListSlice extends Node<"listSlice"> {
  readonly list: Expression;
  readonly indexes: Expression;
}

/** `$#array`. */
export interface LastIndex extends Node<"lastIndex"> {
  readonly array: Aggregate;
}

export interface Declaration extends Node<"declaration"> {
  readonly declarator: "my" | "state" | "our";
  /** `undefined` stands for `undef` in `my (undef, $x)`. */
  readonly variables: readonly (VariableUse | undefined)[];
  readonly parenthesized: boolean;
  readonly attributes: readonly string[];
  /** The `Dog` of `my Dog $spot`, which handles the attributes. */
  readonly className?: string;
}

export interface Local extends Node<"local"> {
  readonly target: Expression;
}

// Operators

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**";
export type BitOperator = "&" | "|" | "^" | "<<" | ">>" | "&." | "|." | "^.";
export type ComparisonOperator = "==" | "!=" | "<" | ">" | "<=" | ">=" | "eq" | "ne" | "lt" | "gt" | "le" | "ge";
export type BinaryOperator = ArithmeticOperator | BitOperator | "." | "x";
export type LogicalOperator = "&&" | "||" | "//";

export interface Binary extends Node<"binary"> {
  readonly operator: BinaryOperator | ComparisonOperator | "<=>" | "cmp" | "xor" | "isa" | "~~";
  readonly left: Expression;
  readonly right: Expression;
}

/** `$a < $b <= $c`: three or more operands. */
export interface ComparisonChain extends Node<"comparisonChain"> {
  readonly operators: readonly ComparisonOperator[];
  readonly operands: readonly Expression[];
}

/** Also `and` and `or`. */
export interface Logical extends Node<"logical"> {
  readonly operator: LogicalOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `not` is `!`. A unary plus leaves no node, and `-word` is a string. */
export interface Unary extends Node<"unary"> {
  readonly operator: "!" | "-" | "~" | "~.";
  readonly operand: Expression;
}

export interface Increment extends Node<"increment"> {
  readonly operator: "++" | "--";
  readonly prefix: boolean;
  readonly target: Expression;
}

export interface Assignment extends Node<"assignment"> {
  /** The `+` of `+=`. */
  readonly operator: BinaryOperator | LogicalOperator | undefined;
  readonly target: Expression;
  readonly value: Expression;
}

export interface Conditional extends Node<"conditional"> {
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

/** A range, or a flip-flop in scalar context. */
export interface Range extends Node<"range"> {
  readonly operator: ".." | "...";
  readonly from: Expression;
  readonly to: Expression;
}

/** A comma list, `qw()`, or anything in parentheses, even one item. */
export interface List extends Node<"list"> {
  readonly items: readonly Expression[];
  readonly parenthesized: boolean;
}

/** `\operand`. */
export interface Reference extends Node<"reference"> {
  readonly operand: Expression;
  /**
   * It is assigned to, which makes the operand another name for what the value refers to. The operand is then one
   * variable, element or slice, perhaps with `my` or `local`, or a list of just an array, whose elements are meant.
   */
  readonly isAlias?: true;
}

/** `[...]` and `{...}`. */
export interface Constructor extends Node<"anonymousArray" | "anonymousHash"> {
  readonly items: readonly Expression[];
}

// Subs and calls

export interface Parameter extends Positioned {
  readonly sigil: Sigil;
  /** Absent for a placeholder. */
  readonly variable: Lexical | undefined;
  readonly optional: boolean;
  readonly defaultValue: Expression | undefined;
}

export interface Sub extends Positioned {
  readonly prototype: string | undefined;
  /** As written, with their arguments; `prototype(...)` is taken out. */
  readonly attributes: readonly string[];
  readonly signature: readonly Parameter[] | undefined;
  readonly body: Block;
  /** What `sub () { 42 }` returns, which perl makes a constant. */
  readonly constant?: { readonly value: string | number };
}

export interface AnonymousSub extends Node<"anonymousSub"> {
  readonly sub: Sub;
}

/** A package sub or a lexical one. */
export interface SubName extends Node<"subName"> {
  readonly variable: Variable;
}

/** `f(...)`, `&f`, `&$f(...)` and `$f->(...)`. `\&f`, `defined &f` and `goto &f` hold one without arguments. */
export interface Call extends Node<"call"> {
  readonly callee: SubName | Expression;
  /** Absent for `&f` without parentheses, which shares `@_`. */
  readonly arguments: readonly Expression[] | undefined;
  /** The prototype that shaped the arguments, if one did. */
  readonly prototype: string | undefined;
  /** Perl would put the sub's value in place of the call. */
  readonly isConstant?: boolean;
}

export interface MethodCall extends Node<"methodCall"> {
  readonly invocant: Expression;
  readonly method: string | Expression;
  readonly arguments: readonly Expression[];
}

/**
 * A call of one of perl's own functions that has no node of its own, without `CORE::`. Arguments are as written: no
 * `$_` is filled in. File tests are named `-e` and so on. `<FH>` is `readline`, `<>` is `readline(ARGV)`, `<<>>` is
 * `<<>>`, `<*.c>` is `glob`, backticks are `readpipe`, `eof()` is `eof()`, `do FILE` is `do`,
 * and `require Foo::Bar` has a bareword. `__FILE__`, `__LINE__`, `__PACKAGE__` and `__SUB__` are such calls too.
 */
export interface Builtin extends Node<"builtin"> {
  readonly name: string;
  /** The handle of `print`, `printf` and `say`, or the program of `system` and `exec`. */
  readonly indirect: Expression | undefined;
  readonly arguments: readonly Expression[];
}

/** `eval EXPR`. */
export interface EvalString extends Node<"evalString"> {
  readonly source: Expression;
  /** `evalbytes`. */
  readonly bytes: boolean;
  /** From `Environment.visibleVariables`. */
  readonly visible: ReadonlyMap<string, Variable>;
}

export interface MapOrGrep extends Node<"map" | "grep"> {
  readonly body: Block | Expression;
  readonly list: readonly Expression[];
}

export interface Sort extends Node<"sort"> {
  readonly comparator: Block | SubName | Expression | undefined;
  readonly list: readonly Expression[];
}

/** `do {...}` and `eval {...}`. The braces of `@{...}` are a `doBlock` unless they hold one plain expression. */
export interface BlockExpression extends Node<"doBlock" | "evalBlock"> {
  readonly block: Block;
}

export interface Return extends Node<"return"> {
  readonly value: Expression | undefined;
}

export interface Jump extends Node<"jump"> {
  readonly keyword: "next" | "last" | "redo" | "goto";
  readonly target: string | Expression | undefined;
}

// Patterns

/** `(?{...})` or `(??{...})` in a literal pattern. */
export interface PatternCode extends Node<"patternCode"> {
  /** The whole group as written. */
  readonly text: string;
  readonly sub: Sub;
}

/**
 * Literal parts are strings of pattern text as the pattern engine must see it: backslashes kept, except before the
 * delimiter. Other parts are as in an interpolation.
 */
export interface Pattern {
  readonly parts: readonly (Expression | PatternCode)[];
  /** The letters as written. */
  readonly flags: string;
  /** What code in the interpolated text can see, under `use re 'eval'`. */
  readonly visible?: ReadonlyMap<string, Variable>;
}

/** `$x =~ EXPR` has a pattern of that one part, and `!~` is a `!` around the node. A missing target is `$_`. */
export interface Match extends Node<"match"> {
  readonly target: Expression | undefined;
  readonly pattern: Pattern;
  /** `m?...?`. */
  readonly once: boolean;
}

export interface QuotedPattern extends Node<"quotedPattern"> {
  readonly pattern: Pattern;
}

export interface Substitution extends Node<"substitution"> {
  readonly target: Expression | undefined;
  readonly pattern: Pattern;
  /** A `doBlock` under `/e`, inside one `evalString` for each further `e`. */
  readonly replacement: Expression;
}

export interface Transliteration extends Node<"transliteration"> {
  readonly target: Expression | undefined;
  /** Escapes are resolved, but for `\-` and `\\`; a bare `-` between two characters is a range. */
  readonly search: StringLiteral;
  readonly replacement: StringLiteral;
  readonly flags: string;
}

export type Expression =
  | NumberLiteral
  | StringLiteral
  | VersionLiteral
  | Interpolation
  | Bareword
  | VariableUse
  | Dereference
  | GlobUse
  | GlobSlot
  | Element
  | Slice
  | ListSlice
  | LastIndex
  | Declaration
  | Local
  | Binary
  | ComparisonChain
  | Logical
  | Unary
  | Increment
  | Assignment
  | Conditional
  | Range
  | List
  | Reference
  | Constructor
  | AnonymousSub
  | Call
  | MethodCall
  | Builtin
  | EvalString
  | MapOrGrep
  | Sort
  | BlockExpression
  | Return
  | Jump
  | Match
  | QuotedPattern
  | Substitution
  | Transliteration;
