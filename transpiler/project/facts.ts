/**
 * What a translation learned from the running program. It can be reused wherever the same questions get the same
 * answers, between the same actions.
 */
import {
  characterNamed,
  describeBits,
  findGlob,
  findStash,
  program,
  type StepOutcome,
} from "../../runtime/internal.js";

/** A letter for the kind of question, and the name that it is about. */
export type Question = `${"S" | "O" | "V" | "P" | "H" | "N" | "R"}${string}`;

/** For each number of actions done: the questions asked then, with their answers. */
export type Facts = Record<string, string>[];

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
    case "O": {
      const found = findGlob(name);
      return found?.code !== undefined && found.imported.includes("&") ? "yes" : "";
    }
    case "V":
      return findGlob(name.slice(1))?.imported.includes(name[0]) ? "yes" : "";
    case "P":
      return [...(findStash(name)?.globs.values() ?? [])].some(
        (glob) => glob.code !== undefined || glob.shortName === "ISA",
      )
        ? "yes"
        : "";
    case "H":
      return findGlob(name)?.io === undefined ? "" : "yes";
    case "R":
      return program.reflective ? "yes" : "";
    default:
      return characterNamed(name) ?? "";
  }
}

/** The values in `%^H` come from the replay itself, so only its keys matter to the translation. */
export function describeOutcome({ hints, warnings, hintValues }: StepOutcome): string {
  return JSON.stringify([hints, warnings && describeBits(warnings), [...hintValues.flat.keys()]]);
}
