/** What a translation can ask of the running program. */
import { program } from "../control/program-state.js";
import type { Site } from "../control/sites.js";
import { categoryOffsets, describeBits } from "../control/warning-bits.js";
import { characterNamed } from "../modules/charnames.js";
import { findGlob } from "../symbols/glob.js";
import { findStash } from "../symbols/stash.js";
import type { StepOutcome } from "./compile-step.js";

/** A letter for the kind of question, and the name that it is about. */
export type Question = `${"S" | "T" | "O" | "V" | "P" | "H" | "N" | "R" | "J" | "K" | "L"}${string}`;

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
    case "R":
      return program.reflective || "";
    default:
      return characterNamed(name) ?? "";
  }
}

/** By the number of categories and the bits. */
const descriptions = new Map<string, string>();

function describeWarnings(bits: string): string {
  const key = `${categoryOffsets.size} ${bits}`;
  if (!descriptions.has(key)) descriptions.set(key, describeBits(bits));
  return descriptions.get(key)!;
}

/** The values in `%^H` come from the replay itself, so only its keys matter to the translation. */
export function describePragmas({ hints, warnings, hintHash }: Pick<Site, "hints" | "warnings" | "hintHash">): string {
  const categories = warnings === undefined ? "default" : describeWarnings(warnings);
  return [`0x${hints.toString(16)}`, categories, ...hintHash.keys()].join("; ");
}

export function describeOutcome({ hints, warnings, hintValues, filterChanges }: StepOutcome): string {
  return describePragmas({ hints, warnings, hintHash: hintValues.flat }) + (filterChanges ? "; source filter" : "");
}
