/** `npm run bench`. */
import { parseArgs } from "node:util";
import { measureConversion } from "./conversion.js";
import { measureMemory } from "./memory.js";
import { comparePrograms } from "./programs.js";
import { measureStart } from "./start.js";

const USAGE = `Usage: npm run bench -- [--runs N] [MEASURE...]
  [--convert] [PATH...]  programs against perl, under run or converted; all of bench/ if nothing is named
  --start                a warm start against bare Node, and a Test::More script against perl
  --memory               short-lived objects, and a large array and hash against perl
  --tree FOLDER          convert against tree-sitter alone, for a tenth of the files and for all`;

try {
  const flag = { type: "boolean", default: false } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { convert: flag, start: flag, memory: flag, tree: { type: "string" }, runs: { type: "string" } },
  });
  const { convert, start, memory, tree } = values;
  if (!/^[1-9]\d*$/.test(values.runs ?? "1")) throw new Error("--runs takes a positive whole number");
  const runs = (usual: number): number => Number(values.runs ?? usual);
  if (positionals.length > 0 || convert || !(start || memory || tree !== undefined))
    comparePrograms(positionals.length > 0 ? positionals : ["bench"], runs(3), convert);
  if (start) measureStart(runs(15));
  if (memory) measureMemory();
  if (tree !== undefined) measureConversion(tree, runs(1));
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\n\n${USAGE}`);
  process.exitCode = 1;
}
