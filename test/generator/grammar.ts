/**
 * The format of the tables in `productions/`. A form is Perl with holes, such as `<scalar> + <scalar>`, and a hole is
 * filled by any form of the sort that it names.
 */

/** What surrounds a piece of code. */
export type Setting =
  | "loop"
  | "label"
  | "counter"
  | "sub"
  /** The variables that hold subs are declared. */
  | "callees"
  /** Perl's stack may hold an element, without counting it, while this code runs statements of its own. */
  | "held";

export interface Production {
  sort: string;
  /** Of all its forms together, against the other productions of the sort. */
  weight: number;
  forms: string[];
  needs?: Setting;
  /** Settings that begin, and that end, for its holes. */
  opens?: Setting[];
  closes?: Setting[];
  /** It can free an element, so it never stands where one is `held`. */
  frees?: boolean;
  /** Where a tree is deep enough, a sort that has such productions uses no others. */
  ends?: boolean;
}

export type Traits = Omit<Production, "sort" | "weight" | "forms">;

export function rule(sort: string, weight: number, forms: string[], traits: Traits = {}): Production {
  return { sort, weight, forms, ...traits };
}

/** Forms with two spaces or a new line between them. */
export function forms(text: TemplateStringsArray): string[] {
  return text.raw[0].trim().split(/\s{2,}/);
}

export const ENDS: Traits = { ends: true };
export const HOLDS: Traits = { opens: ["held"] };
export const FREES: Traits = { frees: true };
/** A block that no jump may leave. */
export const SEALED: Traits = { opens: ["held"], closes: ["loop", "label", "sub"] };
export const SUB: Traits = { opens: ["held", "sub"], closes: ["loop", "label", "counter"] };

export const HOLE = /<([a-z][a-z-]*)>/g;

export function holesOf(form: string): string[] {
  return [...form.matchAll(HOLE)].map((match) => match[1]);
}

export function fits(production: Production, settings: readonly Setting[]): boolean {
  if (production.frees && settings.includes("held")) return false;
  return production.needs === undefined || settings.includes(production.needs);
}

export function settingsWithin({ opens = [], closes = [] }: Production, settings: readonly Setting[]): Setting[] {
  return [...settings.filter((setting) => !closes.includes(setting)), ...opens];
}
