/** The long run: `npm run test:generated -- --statements 100000 --seed 1`. */
import { randomInt } from "node:crypto";
import { InvalidArgumentError, Option, program } from "commander";
import { KINDS, type Kind } from "./compare.js";
import { report, search, type Findings } from "./search.js";

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function summary({ statements, cases, differences, undecided }: Findings): string {
  const kinds = KINDS.map((kind) => `${differences.filter((each) => each.kind === kind).length} in ${kind}`);
  return (
    `${statements} statements in ${cases} cases: ${differences.length} differences (${kinds.join(", ")}); ` +
    `${undecided.length} cases set aside, for which perl has no one answer`
  );
}

const options = program
  .name("npm run test:generated --")
  .description("Runs generated Perl under perl and under perl2ts, and shows what differs.")
  .option("--statements <count>", "how many statements to generate", wholeNumber, 100_000)
  .option("--seed <number>", "the same seed gives the same programs", wholeNumber, randomInt(1e9))
  .option("--show <count>", "how many differences to shrink and show", wholeNumber, 10)
  .addOption(new Option("--kind <kinds...>", "show only these differences").choices(KINDS))
  .addOption(new Option("--mode <mode>", "force a mode of perl2ts run").choices(["resumable", "reflective"]))
  .parse()
  .opts<{ statements: number; seed: number; show: number; kind?: Kind[]; mode?: string }>();
const switches = options.mode === undefined ? [] : [`--${options.mode}`];

console.log(`Seed ${options.seed}`);
const findings = search(options.seed, options.statements, switches, (soFar) => {
  if (process.stderr.isTTY)
    process.stderr.write(`${soFar.statements} statements, ${soFar.differences.length} differences\r`);
});
console.log(`${summary(findings)}\n`);
const gravestFirst = (options.kind ?? KINDS).flatMap((kind) =>
  findings.differences.filter((each) => each.kind === kind),
);
console.log(report(gravestFirst.slice(0, options.show), switches));
process.exitCode = findings.differences.length > 0 ? 1 : 0;
