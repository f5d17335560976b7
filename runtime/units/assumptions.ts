/** The facts that a converted file rests on, in a form that people can read and edit. */
import { answer, OUTCOME } from "./facts.js";

/**
 * For each claim, the names that it is made of, as in `{ "no prototype": "A::f B::{g,h}" }`. `pragmas` has what the step
 * leaves, if it changes any, and `loader` the package that the file starts in, if that matters.
 */
export type Assumptions = Readonly<Record<string, string | undefined>>;

/** By the letter of a question and its answer. A prototype follows the last two. */
const CLAIMS: Readonly<Record<string, string | undefined>> = {
  S: "no sub",
  Ssub: "sub",
  T: "no prototype",
  O: "not overridden",
  Oyes: "overridden",
  Vyes: "imported",
  P: "no package",
  Pyes: "package",
  Kyes: "constant",
  L: "not lvalue",
  Lyes: "lvalue",
  "S(": "sub (",
  "T(": "prototype (",
};
const KINDS = new Map(Object.entries(CLAIMS).map(([kind, claim]) => [claim, kind]));

function claimOf(letter: string, given: string): string | undefined {
  return given.startsWith("(") ? `${CLAIMS[`${letter}(`]}${given.slice(1)})` : CLAIMS[letter + given];
}

function withBraces(names: readonly string[]): string {
  const byHome = new Map<string, string[]>();
  for (const name of names) {
    const home = /^(?:.*::(?=.))?/s.exec(name)![0];
    byHome.set(home, [...(byHome.get(home) ?? []), name.slice(home.length)]);
  }
  return Array.from(byHome, ([home, own]) => (own.length > 1 ? `${home}{${own.join(",")}}` : home + own[0])).join(" ");
}

function withoutBraces(text: string): string[] {
  return text.split(" ").flatMap((group) => {
    const [home, own] = group.split("{");
    return own === undefined
      ? [home]
      : own
          .slice(0, -1)
          .split(",")
          .map((name) => home + name);
  });
}

/** Questions that have no claim are left out: their answers are fixed, or come and go without changing the meaning. */
export function assumptionsOf(facts: Readonly<Record<string, string>>): Assumptions {
  const names = new Map<string, string[]>();
  for (const [question, given] of Object.entries(facts)) {
    const claim = claimOf(question[0], given);
    if (claim !== undefined) names.set(claim, [...(names.get(claim) ?? []), question.slice(1)]);
  }
  return {
    pragmas: facts[OUTCOME],
    ...Object.fromEntries(Array.from(names, ([claim, all]) => [claim, withBraces(all)])),
  };
}

/** But for `pragmas` and `loader`. */
export function factsAssumed(assumptions: Assumptions = {}): Record<string, string> {
  const facts: Record<string, string> = {};
  for (const [claim, names = ""] of Object.entries(assumptions)) {
    const [, words, prototype] = /^([^(]*\(?)(.*?)\)?$/s.exec(claim)!;
    const kind = KINDS.get(words);
    if (kind !== undefined) for (const name of withoutBraces(names)) facts[kind[0] + name] = kind.slice(1) + prototype;
  }
  return facts;
}

/** A call without arguments, such as `POSIX::EAGAIN()`, means the same before its sub is loaded. */
function holds(question: string, assumed: string): boolean {
  const isConstantCall = question[0] === "K" || (question[0] === "T" && assumed === "(");
  return answer(question) === assumed || (isConstantCall && answer(`S${question.slice(1)}`) === "");
}

/** The first that no longer holds, in words. */
export function brokenFact(facts: Readonly<Record<string, string>>): string | undefined {
  const broken = Object.keys(facts).find((question) => !holds(question, facts[question]));
  return broken && `${claimOf(broken[0], facts[broken])}: ${broken.slice(1)}`;
}
