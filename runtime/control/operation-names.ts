/** What perl calls each operator in its warnings. */
export const OPERATION_NAMES = {
  "+": "addition (+)",
  "-": "subtraction (-)",
  "*": "multiplication (*)",
  "/": "division (/)",
  "%": "modulus (%)",
  "**": "exponentiation (**)",
  "&": "bitwise and (&)",
  "|": "bitwise or (|)",
  "^": "bitwise xor (^)",
  "&.": "string bitwise and (&.)",
  "|.": "string bitwise or (|.)",
  "^.": "string bitwise xor (^.)",
  "<<": "left bitshift (<<)",
  ">>": "right bitshift (>>)",
  ".": "concatenation (.) or string",
  x: "repeat (x)",
  "==": "numeric eq (==)",
  "!=": "numeric ne (!=)",
  "<": "numeric lt (<)",
  ">": "numeric gt (>)",
  "<=": "numeric le (<=)",
  ">=": "numeric ge (>=)",
  "<=>": "numeric comparison (<=>)",
  eq: "string eq",
  ne: "string ne",
  lt: "string lt",
  gt: "string gt",
  le: "string le",
  ge: "string ge",
  cmp: "string comparison (cmp)",
} as const;

/** The short form that the tables of operand names use: the operator, where the name has it in parentheses. */
export function operationKey(name: string): string {
  return /\((.+)\)/.exec(name)?.[1] ?? name;
}
