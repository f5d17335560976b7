/** The files in `dist/unicode`, which `scripts/unicode-tables.ts` makes from the Unicode Character Database. */
import type { Range } from "./ranges.js";

/** Names of properties and values are compared in this form. */
export function loose(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** One property, in the file with its short name. */
export interface PropertyTable {
  /** From each name of a value to its short one. */
  readonly names: Readonly<Record<string, string>>;
  /** The code points of each value, as a tidy list. */
  readonly ranges: Readonly<Record<string, readonly Range[]>>;
  /** The value of all other code points, those beyond Unicode among them. */
  readonly otherwise: string;
}

export type CaseForm = "lower" | "upper" | "title" | "fold";

export interface NameTable {
  /** Characters or sequences, each with a name. The best name of a character comes first. */
  readonly names: readonly (readonly [characters: string, name: string])[];
  /** Those whose names are a prefix and their code. */
  readonly numbered: readonly (readonly [first: number, last: number, prefix: string])[];
}

export interface OtherTables {
  /** From each name of a property to its short one. */
  readonly properties: Readonly<Record<string, string>>;
  /** What each character becomes, if it changes. */
  readonly cases: Readonly<Record<CaseForm, Readonly<Record<string, string>>>>;
  readonly names: NameTable;
}
