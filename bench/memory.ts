/** The peak resident memory of whole processes, from a warm cache. */
import { PERL2TS, printRow, run, times } from "./processes.js";

function shortLived(count: string): string {
  return `my $sum; for my $i (1 .. ${count}) { my $o = bless { id => $i, list => [$i] }; $sum += $o->{list}[0] } print $sum`;
}

const PROGRAMS = {
  "1M short-lived objects": shortLived("1_000_000"),
  "10M short-lived objects": shortLived("10_000_000"),
  "array of 1M integers": "my @list; push @list, $_ for 1 .. 1_000_000; print scalar @list",
  "hash of 1M entries": 'my %hash; $hash{"key$_"} = $_ for 1 .. 1_000_000; print scalar %hash',
};

export function measureMemory(): void {
  printRow("memory", ["size", "perl MB", "ours MB"]);
  for (const [name, program] of Object.entries(PROGRAMS)) {
    const command = [...PERL2TS, "run", "-e", program];
    run(command);
    const [perl, ours] = [["perl", "-e", program], command].map((words) => run(words, { measuresMemory: true }));
    if (!perl.output.equals(ours.output)) throw new Error(`The output for ${name} differs from perl's`);
    printRow(name, [times(ours.megabytes / perl.megabytes), perl.megabytes, ours.megabytes]);
  }
}
