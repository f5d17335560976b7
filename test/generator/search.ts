/** Generates cases from a seed until they hold enough statements, and compares them batch by batch. */
import { bodyOf, countStatements, growCase, type Case } from "./case.js";
import { compare, type Comparison, type Difference } from "./compare.js";
import { Grower } from "./grow.js";
import { PRODUCTIONS } from "./productions/index.js";
import { shrink } from "./shrink.js";

const CASES_IN_A_BATCH = 250;

export interface Findings extends Comparison {
  cases: number;
  /** Those of undecided cases are not counted. */
  statements: number;
}

export function search(
  seed: number,
  statements: number,
  switches: string[],
  onProgress?: (findings: Findings) => void,
): Findings {
  const grower = new Grower(PRODUCTIONS, seed);
  const findings: Findings = { cases: 0, statements: 0, differences: [], undecided: [] };
  while (findings.statements < statements) {
    const batch: Case[] = [];
    while (batch.length < CASES_IN_A_BATCH && findings.statements < statements) {
      batch.push(growCase(grower));
      findings.statements += countStatements(batch.at(-1)!);
    }
    const { differences, undecided } = compare(batch, switches);
    if (undecided.length === CASES_IN_A_BATCH) throw new Error("perl finishes none of the cases");
    findings.cases += batch.length;
    findings.differences.push(...differences);
    findings.undecided.push(...undecided);
    for (const subject of undecided) findings.statements -= countStatements(subject);
    onProgress?.(findings);
  }
  return findings;
}

/** Each different way in which they fail, at its smallest. */
export function report(differences: Difference[], switches: string[]): string {
  return [...new Set(shrink(differences, (cases) => compare(cases, switches).differences).map(describe))].join("\n");
}

/** The case, which runs after `prelude.pl`, and the lines from the first that differs. */
function describe({ subject, kind, perl, ours }: Difference): string {
  const [expected, actual] = [perl.split("\n"), ours.split("\n")];
  const first = Math.max(
    0,
    expected.findIndex((line, index) => line !== actual[index]),
  );
  const excerpt = (name: string, lines: string[]): string[] =>
    lines
      .slice(first, first + 2)
      .filter(Boolean)
      .map((line) => `# ${name}: ${line}`);
  const title = `# A difference in ${kind}, in ${subject.isInSub ? "a sub" : "an eval block"}`;
  return [title, bodyOf(subject).trimStart(), ...excerpt("perl", expected), ...excerpt("ours", actual), ""].join("\n");
}
