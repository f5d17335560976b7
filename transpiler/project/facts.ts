/**
 * What a translation learned from the running program. It can be reused wherever the same questions get the same
 * answers, between the same actions.
 */
import {
  categoryOffsets,
  characterNamed,
  describeBits,
  findGlob,
  findStash,
  program,
  type StepOutcome,
} from "../../runtime/internal.js";

/** A letter for the kind of question, and the name that it is about. */
export type Question = `${"S" | "T" | "O" | "V" | "P" | "H" | "N" | "R"}${string}`;

/** For each number of actions done: the questions asked then, with their answers. */
export type Facts = Record<string, string>[];

/** As the cache keeps them, since arrays are quicker to read: each question is followed by its answer. */
export type ListedFacts = readonly (readonly string[])[];

export function listFacts(facts: Facts): ListedFacts {
  return facts.map((asked) => Object.entries(asked).flat());
}

export function factsListed(listed: ListedFacts): Facts {
  return listed.map((list) => {
    const asked: Record<string, string> = {};
    for (let index = 0; index < list.length; index += 2) asked[list[index]] = list[index + 1];
    return asked;
  });
}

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
export function describeOutcome({ hints, warnings, hintValues }: StepOutcome): string {
  return JSON.stringify([hints, warnings && describeWarnings(warnings), [...hintValues.flat.keys()]]);
}

/** Whether the answers are still the same, after an action with this outcome. */
export function stillHold(asked: readonly string[], outcome: StepOutcome | undefined): boolean {
  for (let index = 0; index < asked.length; index += 2) {
    const question = asked[index];
    const now = question === OUTCOME && outcome !== undefined ? describeOutcome(outcome) : answer(question);
    if (now !== asked[index + 1]) return false;
  }
  return true;
}
