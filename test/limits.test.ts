import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, node, run, succeeds } from "./product.js";

const LIVE_HEAP = `process.prependListener("exit", () => {
  for (let round = 0; round < 8; round++) gc();
  require("fs").writeSync(2, String(process.memoryUsage().heapUsed));
});`;

test.concurrent("distinct string evals keep next to nothing, and an old one still knows its place", async () => {
  const cwd = folderWith({ "heap.cjs": LIVE_HEAP });
  const program = `my $first = eval "use warnings;\\nsub { my \\$u; warn \\$u . 'x' }";
    my $sum; $sum += eval("sub { $_ + shift }")->(1) for 1 .. shift;
    $SIG{__WARN__} = sub { print @_ }; $first->()`;
  const liveAfter = async (count: number) => {
    const args = ["--expose-gc", "-r", "./heap.cjs", COMMAND, "run", "-e", program, String(count)];
    const { stdout, stderr } = await node(args, { cwd, env: { PERL2TS_CACHE: join(cwd, `cache-${count}`) } });
    expect(stdout).toMatch(/^Use of uninitialized value \$u in .* at \(eval 1\) line 2.\nx at \(eval 1\) line 2.\n$/);
    return Number(stderr);
  };
  const [few, many] = await Promise.all([liveAfter(8000), liveAfter(20_000)]);
  expect((many - few) / 12_000).toBeLessThan(400);
});

test.concurrent("a string that is too long is an error that names the limit", async () => {
  const program = 'my $half = "x" x 2**28; eval for q($half . $half), q($half x 3); print $@';
  expect((await run(["-e", program])).stdout).toMatch(/^Out of memory: a string holds at most \d+ characters/);
});

test.concurrent("lists of any length are passed", async () => {
  const program = `use List::Util qw(max zip); my @long = 1 .. 200_000; my (@list, %hash);
    sub count { scalar @_ } sub items :lvalue { @list }
    push @list, @long; unshift @list, @long; splice @list, 1, 0, @long; &CORE::push(\\@list, @long);
    print join " ", count(@list), main->count(@long), max(@long), length pack("C*", map 1, @long);
    (items()) = @long; @hash{@long} = ();
    print " ", count(@list), " ", count(delete @hash{@long}), " ", count(map @$_, zip map [$_], @long)`;
  expect(await run(["-e", program])).toEqual(succeeds("800000 200001 200000 200000 200000 200000 200000"));
});
