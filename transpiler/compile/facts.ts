/**
 * What a translation learned from the running program. It can be reused wherever the same questions get the same
 * answers, between the same actions.
 */
import { answer, describeOutcome, OUTCOME, type StepOutcome } from "../../runtime/internal.js";
import type { ListedFacts } from "../cache/compiled-code.js";

export { answer, describeOutcome, OUTCOME, type Question } from "../../runtime/internal.js";

/** For each number of actions done: the questions asked then, with their answers. */
export type Facts = Record<string, string>[];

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

/** Whether the answers are still the same, after an action with this outcome. */
export function stillHold(asked: readonly string[], outcome: StepOutcome | undefined): boolean {
  for (let index = 0; index < asked.length; index += 2) {
    const question = asked[index];
    const now = question === OUTCOME && outcome !== undefined ? describeOutcome(outcome) : answer(question);
    if (now !== asked[index + 1]) return false;
  }
  return true;
}
