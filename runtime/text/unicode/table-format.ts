/** The files in `dist/unicode`, which `scripts/unicode-tables.ts` makes from the Unicode Character Database. */

/** Names of properties and values are compared in this form. */
export function loose(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** One property, in the file with its short name. */
export interface PropertyTable {
  /** From each name of a value to its short one. */
  readonly names: Readonly<Record<string, string>>;
  /** The code points of each value: the lengths of the stretches without it and with it, by turns. */
  readonly stretches: Readonly<Record<string, readonly number[]>>;
  /** The value of all other code points, those beyond Unicode among them. */
  readonly otherwise: string;
}

/** What each character becomes, if it changes. */
export interface CaseTable {
  /**
   * Those that become one character, as triples: how far one lies from the one before, how far from what it becomes, and
   * how many in a row are like that.
   */
  readonly shifts: readonly number[];
  /** Each of the others, followed by what it becomes, with a space between two. */
  readonly several: string;
}

/** The POSIX classes that take a table, and what `quotemeta` quotes. */
export type ClassName =
  "alpha" | "alnum" | "cased" | "digit" | "graph" | "lower" | "print" | "punct" | "upper" | "word" | "quoted";

/** All code points, cut into stretches whose members are in the same classes. */
export interface ClassTable {
  readonly lengths: readonly number[];
  /** A letter for each stretch. */
  readonly kinds: string;
  /** The letters of the kinds that each class is made of. */
  readonly members: Readonly<Record<ClassName, string>>;
}

export interface NameTable {
  /** Characters or sequences, each with a name. The best name of a character comes first. */
  readonly names: readonly (readonly [characters: string, name: string])[];
  /** Those whose names are a prefix and their code. */
  readonly numbered: readonly (readonly [first: number, last: number, prefix: string])[];
}

/** From each name of a property to its short one. */
export type PropertyNames = Readonly<Record<string, string>>;
