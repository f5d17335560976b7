/** The typed Perl syntax tree. Names in it are resolved, and prototypes are already applied. */
export type * from "./syntax-expressions.js";
export type * from "./syntax-statements.js";
