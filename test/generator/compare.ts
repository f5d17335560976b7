/** Finds the cases for which perl and perl2ts print different things. */
import type { Case } from "./case.js";
import { perl, perl2ts, runCases } from "./run.js";

const WARNING = /warning '.*\n/g;
const DESTRUCTION = /destroyed .*\n/g;
const OPERAND_NAME = /(?<=uninitialized value) .*?(?= in )/g;

/** The gravest way in which two outputs differ. */
export const KINDS = ["values", "destruction", "warnings", "names in warnings"] as const;
export type Kind = (typeof KINDS)[number];

export interface Difference {
  subject: Case;
  kind: Kind;
  perl: string;
  ours: string;
}

export interface Comparison {
  differences: Difference[];
  /** Cases that perl does not finish in bounds, or for which it has more than one output. */
  undecided: Case[];
}

const LONGEST_OUTPUT = 50_000;
const OTHER_HASH_SEEDS = Array.from({ length: 16 }, (_, index) => index + 2);

function kindOf(first: string, second: string): Kind {
  const differWithout = (...patterns: RegExp[]): boolean => {
    const [left, right] = [first, second].map((text) => patterns.reduce((rest, each) => rest.replace(each, ""), text));
    return left !== right;
  };
  if (differWithout(WARNING, DESTRUCTION)) return "values";
  if (differWithout(WARNING)) return "destruction";
  return differWithout(OPERAND_NAME) ? "warnings" : "names in warnings";
}

/** `switches` are for `perl2ts run`. */
export function compare(cases: Case[], switches: string[]): Comparison {
  const undecided: Case[] = [];
  const decided = runCases(perl(1), cases).flatMap(({ output, isComplete }, index) => {
    if (isComplete && output.length <= LONGEST_OUTPUT) return [{ subject: cases[index], perl: output }];
    undecided.push(cases[index]);
    return [];
  });
  const subjectsOf = (list: { subject: Case }[]): Case[] => list.map(({ subject }) => subject);
  let differences = runCases(perl2ts(switches), subjectsOf(decided)).flatMap(({ output }, index): Difference[] => {
    const expected = decided[index];
    return output === expected.perl ? [] : [{ ...expected, ours: output, kind: kindOf(expected.perl, output) }];
  });
  // The objects in a hash are destroyed in hash order, which no production can rule out.
  for (const seed of OTHER_HASH_SEEDS) {
    const suspects = differences.filter((difference) => /destroyed .*destroyed /s.test(difference.perl));
    const outcomes = runCases(perl(seed), subjectsOf(suspects));
    const varying = suspects.filter((difference, index) => outcomes[index].output !== difference.perl);
    undecided.push(...subjectsOf(varying));
    differences = differences.filter((difference) => !varying.includes(difference));
  }
  return { differences, undecided };
}
