/** A case is a few statements with variables of their own, whose contents are printed after each statement. */
import type { Setting } from "./grammar.js";
import type { Grower } from "./grow.js";
import { DECLARED } from "./productions/variables.js";
import { isValid, nodesOf, textOf, type Tree } from "./tree.js";

export interface Case {
  isInSub: boolean;
  pragma: Tree;
  /** One for each of `DECLARED`. */
  declarations: Tree[];
  statements: Tree[];
}

const SETTINGS: Setting[] = ["callees"];

export function growCase(grower: Grower): Case {
  return {
    isInSub: grower.below(2) === 0,
    pragma: grower.grow("pragma", 0, []),
    declarations: DECLARED.map(({ sort }) => grower.grow(sort, 3, [])),
    statements: Array.from({ length: 2 + grower.below(5) }, () =>
      grower.grow("statement", 2 + grower.below(4), SETTINGS),
    ),
  };
}

export function isValidCase({ declarations, statements }: Case): boolean {
  return declarations.every((tree) => isValid(tree, [])) && statements.every((tree) => isValid(tree, SETTINGS));
}

/** The declarations that the statements need, and those that these need in turn. */
export function usedDeclarations({ declarations, statements }: Case): Tree[] {
  let text = statements.map(textOf).join("\n");
  const used: Tree[] = [];
  for (let index = DECLARED.length - 1; index >= 0; index--) {
    if (!DECLARED[index].mention.test(text)) continue;
    used.unshift(declarations[index]);
    text += textOf(declarations[index]);
  }
  return used;
}

/** Those in blocks count too. Declarations and the printing of variables do not. */
export function countStatements({ statements }: Case): number {
  return statements.flatMap(nodesOf).filter(({ production }) => production.sort === "statement").length;
}

export function bodyOf(subject: Case): string {
  const used = usedDeclarations(subject);
  const contents = DECLARED.filter((_, index) => used.includes(subject.declarations[index])).flatMap(
    (variable) => variable.contents ?? [],
  );
  return [
    [subject.pragma, ...used].map(textOf).join(" "),
    ...subject.statements.map((statement) => `${textOf(statement)}\nvariables([${contents.join(", ")}]);`),
  ].join("\n");
}

export function sourceOf(subject: Case, number: number): string {
  const body = bodyOf(subject).replace(/\b(named|WORD)\b/g, `$1_${number}`);
  const run = subject.isInSub ? `sub case_${number} {\n${body}\n} eval { case_${number}() };` : `eval {\n${body}\n};`;
  return `begin_case(${number});\n#line 1 "case"\n${run} end_case();\n`;
}
