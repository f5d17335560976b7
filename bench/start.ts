/** How long a warm start takes. A figure is the best of the runs, which alternate with those of its yardstick. */
import { PERL2TS, printRow, run, times } from "./processes.js";

const TEST_SCRIPT = "use Test::More tests => 1; ok 1";

function compare(name: string, yardstick: readonly string[], program: string, runs: number): void {
  const commands = [yardstick, [...PERL2TS, "run", "-e", program]];
  const round = (): number[] => commands.map((command) => run(command).milliseconds);
  round();
  const rounds = Array.from({ length: runs }, round);
  const [theirs, ours] = [0, 1].map((side) => Math.min(...rounds.map((pair) => pair[side])));
  printRow(name, [times(ours / theirs), theirs, ours]);
}

export function measureStart(runs: number): void {
  printRow("start", ["time", "their ms", "ours ms"]);
  compare("one line, to Node", [process.execPath, "-e", "1"], "1", runs);
  compare("Test::More, to perl", ["perl", "-e", TEST_SCRIPT], TEST_SCRIPT, runs);
}
