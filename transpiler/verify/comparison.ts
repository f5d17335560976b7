/** How two runs of a file compare. */
import { createRequire } from "node:module";
import type * as Tap from "tap-parser";
import { decodeUtf8 } from "../../runtime/values/utf8.js";
import type { Run } from "./runs.js";

export interface Difference {
  readonly in: "stdout" | "stderr" | "status";
  /** Of the output, from 1. */
  readonly line?: number;
  /** The number of the TAP test at that line, or of the next. */
  readonly test?: number;
  /** Where in the Perl code, if a message says so. */
  readonly place?: { readonly file: string; readonly line: number };
  /** `null` where the output has ended. */
  readonly perl: string | null;
  readonly converted: string | null;
}

export interface Tests {
  readonly count: number;
  /** With those that are skipped or to do. */
  readonly passed: number;
}

/** `undefined` if the output is not TAP. */
export function testsIn({ stdout }: Run): Tests | undefined {
  if (!/^(?:1\.\.\d|(?:not )?ok \d)/m.test(stdout)) return undefined;
  const { Parser }: typeof Tap = createRequire(import.meta.url)("tap-parser");
  const parser = new Parser();
  const tests = { count: 0, passed: 0 };
  parser.on("assert", ({ ok, todo, skip }: Tap.Result) => {
    tests.count++;
    if (ok || todo || skip) tests.passed++;
  });
  parser.end(stdout);
  return tests;
}

/** Each line keeps its end, so that a missing last newline shows. */
function linesOf(output: string): string[] {
  return output.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Addresses differ between any two runs, and the number of an `eval` with the modules that are built in. */
function comparable(line: string | undefined): string | undefined {
  return line?.replaceAll(/\b([A-Z]+|Regexp)\(0x[\da-f]+\)/g, "$1(0x)").replaceAll(/\(eval \d+\)/g, "(eval)");
}

function differenceIn(stream: "stdout" | "stderr", perl: Run, converted: Run): Difference | undefined {
  const [expected, found] = [linesOf(perl[stream]), linesOf(converted[stream])];
  const longer = expected.length > found.length ? expected : found;
  const index = longer.findIndex((_, each) => comparable(expected.at(each)) !== comparable(found.at(each)));
  if (index < 0) return undefined;
  const numbered = stream === "stdout" ? longer.slice(index).find((line) => /^(?:not )?ok \d/.test(line)) : undefined;
  const shown = (line: string | undefined): string | null => (line === undefined ? null : (decodeUtf8(line) ?? line));
  const test = numbered === undefined ? undefined : Number(/\d+/.exec(numbered)![0]);
  return { in: stream, line: index + 1, test, perl: shown(expected.at(index)), converted: shown(found.at(index)) };
}

/** The first place that one side's messages name and the other's do not. */
function placeIn(messages: string, others: string): Difference["place"] {
  const known = new Set(linesOf(others).map(comparable));
  for (const line of linesOf(messages)) {
    const found = known.has(comparable(line)) ? null : /.*\bat (.+?) line (\d+)(?:\.$|, <)/m.exec(line);
    if (found !== null) return { file: decodeUtf8(found[1]) ?? found[1], line: Number(found[2]) };
  }
  return undefined;
}

export function firstDifference(perl: Run, converted: Run): Difference | undefined {
  const status: Difference = { in: "status", perl: String(perl.status), converted: String(converted.status) };
  const found =
    differenceIn("stdout", perl, converted) ??
    differenceIn("stderr", perl, converted) ??
    (perl.status === converted.status ? undefined : status);
  return found && { ...found, place: placeIn(converted.stderr, perl.stderr) ?? placeIn(perl.stderr, converted.stderr) };
}
