/** What a translation can ask of the running program. */
import { program } from "../control/program-state.js";
import type { Site } from "../control/sites.js";
import { categoryOffsets, describeBits } from "../control/warning-bits.js";
import { findGlob } from "../symbols/glob.js";
import { findStash } from "../symbols/stash.js";
import type { StepOutcome } from "./compile-step.js";

/**
 * A letter for the kind of question, and the name that it is about.
 *
 * - S: is there such a sub, and with what prototype? T: only the prototype.
 * - K: is the sub a constant? L: is it an lvalue sub? O: does it override a built-in?
 * - V: was the variable, given with its sigil, imported?
 * - P: is there such a package? H: such a handle?
 * - J: does any loaded code make this jump out of a sub?
 * - R: is code reflective now?
 */
export type Question = `${"S" | "T" | "K" | "L" | "O" | "V" | "P" | "H" | "J" | "R"}${string}`;

/** The key under which the pragmas after a step are noted. */
export const OUTCOME = "=";

/** The empty answer is "no". */
export function answer(question: string): string {
  const name = question.slice(1);
  switch (question[0]) {
    case "S": {
      const code = findGlob(name)?.code;
      return code === undefined ? "" : code.prototype === undefined ? "sub" : `(${code.prototype}`;
    }
    case "T": {
      const prototype = findGlob(name)?.code?.prototype;
      return prototype === undefined ? "" : `(${prototype}`;
    }
    case "O": {
      const found = findGlob(name);
      return found?.code !== undefined && found.imported.includes("&") ? "yes" : "";
    }
    case "V":
      return findGlob(name.slice(1))?.imported.includes(name[0]) ? "yes" : "";
    case "P":
      for (const glob of findStash(name)?.globs.values() ?? [])
        if (glob.code !== undefined || glob.shortName === "ISA") return "yes";
      return "";
    case "H":
      return findGlob(name)?.io === undefined ? "" : "yes";
    case "J":
      return program.strayJumps.has(name) ? "yes" : "";
    case "K":
      return findGlob(name)?.code?.constant === undefined ? "" : "yes";
    case "L":
      return findGlob(name)?.code?.lvalue ? "yes" : "";
    default:
      return program.reflective || "";
  }
}

/** By the number of categories and the bits. */
const descriptions = new Map<string, string>();

function describeWarnings(bits: string): string {
  const key = `${categoryOffsets.size} ${bits}`;
  if (!descriptions.has(key)) descriptions.set(key, describeBits(bits));
  return descriptions.get(key)!;
}

/** The values in `%^H` come from the replay itself. Only those that `\N{...}` reads matter to the translation. */
export function describeHints(hints: Site["hintHash"]): string[] {
  return Array.from(hints, ([key, value]) => (key.startsWith("charnames") ? `${key}=${value}` : key));
}

export function describePragmas({ hints, warnings, hintHash }: Pick<Site, "hints" | "warnings" | "hintHash">): string {
  const categories = warnings === undefined ? "default" : describeWarnings(warnings);
  return [`0x${hints.toString(16)}`, categories, ...describeHints(hintHash)].join("; ");
}

export function describeOutcome({ hints, warnings, hintValues, filterChanges }: StepOutcome): string {
  return describePragmas({ hints, warnings, hintHash: hintValues.flat }) + (filterChanges ? "; source filter" : "");
}
