/** The statements of the syntax tree. */
import type { Lexical, LexicalState, Variable } from "./environment.js";
import type { Expression, Node, Positioned, StringLiteral, Sub } from "./syntax-expressions.js";

export interface Block extends Node<"block"> {
  readonly statements: readonly Statement[];
  /** Comment lines after the last statement. */
  readonly closingComments: readonly string[];
  readonly end: number;
}

interface StatementNode<Kind extends string> extends Node<Kind> {
  readonly end: number;
  /** An offset on the line that perl reports for it, if that may not be its first. */
  readonly reportedAt?: number;
  /** The package and pragmas in force where the statement starts. */
  readonly state: LexicalState;
  readonly labels: readonly string[];
  /** The lines of comments and POD before the statement, then of comments inside its expressions, without `#`. */
  readonly comments: readonly string[];
  /** The comment that follows on the statement's last line. */
  readonly trailingComment: string | undefined;
  readonly blankLineBefore: boolean;
}

/** `...` is a call of `die`, and a label before nothing has an empty list. */
export interface ExpressionStatement extends StatementNode<"expression"> {
  readonly expression: Expression;
}

/** A statement with a modifier, which opens no scope. */
export interface ModifiedStatement extends StatementNode<"modified"> {
  readonly expression: Expression;
  readonly modifier: "if" | "unless" | "while" | "until" | "for";
  readonly operand: Expression;
}

export interface Branch extends Positioned {
  readonly condition: Expression;
  readonly block: Block;
}

export interface If extends StatementNode<"if"> {
  /** `unless`: applies to the first branch. */
  readonly negated: boolean;
  readonly branches: readonly Branch[];
  readonly otherwise: Block | undefined;
}

/** The `defined` that perl implies in `while (<FH>)` is not added here. */
export interface While extends StatementNode<"while"> {
  readonly negated: boolean;
  readonly condition: Expression | undefined;
  readonly body: Block;
  readonly continueBlock: Block | undefined;
}

export interface For extends StatementNode<"for"> {
  readonly initializer: Expression | undefined;
  readonly condition: Expression | undefined;
  readonly step: Expression | undefined;
  readonly body: Block;
}

export interface Foreach extends StatementNode<"foreach"> {
  /**
   * `$_` when none is written. An outer lexical that serves as the loop variable is declared anew for the loop, as
   * if `my` stood before it.
   */
  readonly variables: readonly Variable[];
  readonly list: Expression;
  readonly body: Block;
  readonly continueBlock: Block | undefined;
}

export interface BareBlock extends StatementNode<"bareBlock"> {
  readonly body: Block;
  readonly continueBlock: Block | undefined;
}

export interface Package extends StatementNode<"package"> {
  readonly name: string;
  readonly version: string | undefined;
  readonly body: Block | undefined;
}

/** `use` and `no`. */
export interface Use extends StatementNode<"use"> {
  readonly keyword: "use" | "no";
  /** Absent in `use VERSION`. */
  readonly module: string | undefined;
  readonly version: string | undefined;
  /** An empty parenthesized list for `use Module ()`. */
  readonly arguments: Expression | undefined;
}

/** Also `sub BEGIN {...}` and the like. */
export interface Phase extends StatementNode<"phase"> {
  readonly phase: "BEGIN" | "UNITCHECK" | "CHECK" | "INIT" | "END";
  readonly sub: Sub;
}

export interface SubDefinition extends StatementNode<"subDefinition"> {
  /** A lexical for `my sub` and `state sub`. */
  readonly variable: Variable;
  readonly sub: Sub;
}

/** `sub name;`. */
export interface SubDeclaration extends StatementNode<"subDeclaration"> {
  readonly variable: Variable;
  readonly prototype: string | undefined;
  readonly attributes: readonly string[];
}

export interface Try extends StatementNode<"try"> {
  readonly body: Block;
  readonly handler: { readonly variable: Lexical; readonly block: Block } | undefined;
  readonly finallyBlock: Block | undefined;
}

export interface Defer extends StatementNode<"defer"> {
  readonly body: Block;
}

export interface Given extends StatementNode<"given" | "when"> {
  /** Absent for `default`. A `when` modifier has a block of its one statement. */
  readonly topic: Expression | undefined;
  readonly body: Block;
}

export interface Format extends StatementNode<"format"> {
  readonly name: string;
  /** Each picture line, with its line of arguments if it has fields. */
  readonly lines: readonly { readonly picture: StringLiteral; readonly arguments: Expression | undefined }[];
}

export type Statement =
  | ExpressionStatement
  | ModifiedStatement
  | If
  | While
  | For
  | Foreach
  | BareBlock
  | Package
  | Use
  | Phase
  | SubDefinition
  | SubDeclaration
  | Try
  | Defer
  | Given
  | Format;

export interface Program {
  readonly body: Block;
  /** What follows the line of `__DATA__` or `__END__`. */
  readonly data:
    { readonly marker: "__DATA__" | "__END__"; readonly start: number; readonly state: LexicalState } | undefined;
}
