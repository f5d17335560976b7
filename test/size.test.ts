/** What a bundle for a browser holds, and how large it is. Node runs it here, with nothing beside it. */
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { CORE_FUNCTIONS, coreFunctionModules } from "../runtime/modules/core.js";
import { convert, folderWith, node, succeeds } from "./product.js";

const TALLY = String.raw`package Tally;
use strict;
use warnings;

sub new { bless { counts => {} }, shift }

sub add {
    my ($self, $text) = @_;
    $self->{counts}{ uc $1 }++ while $text =~ /(\w+)/g;
    return $self;
}

sub report {
    my ($self) = @_;
    my $counts = $self->{counts};
    my @words = sort { $counts->{$b} <=> $counts->{$a} or $a cmp $b } keys %$counts;
    return join ", ", map { sprintf "%s %.1f", $_, $counts->{$_} } @words;
}

1;
`;

const PROBE = String.raw`package Probe;
sub matches { my ($text, $pattern) = @_; eval { $text =~ /$pattern/ } ? "yes" : "no" }
sub cases { my ($text) = @_; join " ", lc $text, ucfirst $text, CORE::fc $text, quotemeta "$text\x{2190}" }
sub has { my ($package, $name) = @_; $package->can($name) ? "yes" : "no" }
sub run { my ($package, $name, @args) = @_; eval { $package->can($name)->(@args) } }
1;
`;

const cwd = folderWith({ "Tally/Tally.pm": TALLY, "Probe/Probe.pm": PROBE });

beforeAll(async () => {
  cpSync("examples/lib/Shop/Cart.pm", join(cwd, "Cart/Shop/Cart.pm"));
  for (const name of ["Cart", "Tally", "Probe"])
    expect(await convert([name, "-o", `out-${name}`], { cwd })).toMatchObject({ status: 0 });
});

async function bundled(project: string, contents: string) {
  const outfile = join(folderWith(), "bundle.mjs");
  const stdin = { contents, resolveDir: join(cwd, `out-${project}`) };
  await build({ stdin, outfile, bundle: true, minify: true, format: "esm", platform: "browser" });
  const { stdout, ...rest } = await node([outfile]);
  const result = { ...rest, stdout: Buffer.from(stdout, "latin1").toString() };
  return { result, gzipped: gzipSync(readFileSync(outfile), { level: 9 }).length };
}

const probing = (code: string, parts = "") =>
  bundled(
    "Probe",
    `import * as probe from "./Probe.ts"; import { provide, ${parts} } from "perl2ts/modules"; provide([${parts}]); ${code}`,
  );

test("a small class is at most 80 kB gzipped, and can be called later without the scheduler", async () => {
  const { result, gzipped } = await bundled(
    "Cart",
    `import Cart from "./Shop/Cart.ts";
    const cart = Cart.new({ owner: "x" }).add("tea", 5, 2), total = cart.export_total.async();
    cart.add("cup", 1);
    console.log(await total);
    cart[Symbol.dispose]();`,
  );
  expect(result).toEqual(succeeds("11\nClosed the cart of x\n"));
  expect(gzipped).toBeLessThanOrEqual(80_000);
});

test("one with a pattern, uc, sprintf and sort is at most 110 kB, with the tables for any text", async () => {
  const { result, gzipped } = await bundled(
    "Tally",
    'import Tally from "./Tally.ts"; console.log(Tally.new().add("ǆa, ꭰ→ß ǅA 𐐨").report());',
  );
  expect(result).toEqual(succeeds("ǄA 2.0, SS 1.0, Ꭰ 1.0, 𐐀 1.0\n"));
  expect(gzipped).toBeLessThanOrEqual(110_000);
});

test("cases, classes and quotemeta need no part", async () => {
  const { result } = await probing(String.raw`console.log(probe.cases("ǆᏸẞ"));
    console.log(probe.matches("ᾀ٣", "(?i)^ἈΙ\\d$"), probe.matches("ꭰ", "[[:upper:]]"), probe.has("mro", "get_mro"));`);
  expect(result).toEqual(succeeds("ǆᏸß ǅᏸẞ ǆᏰss ǆᏸẞ\\←\nyes no yes\n"));
});

test.each([
  ["unicodeProperties", String.raw`probe.matches("αe\u0301", "^\\p{Greek}\\X$")`, "yes"],
  ["unicodeNames", String.raw`probe.matches("α", "\\N{GREEK SMALL LETTER ALPHA}")`, "yes"],
  ["coreFunctions", 'probe.run("mro", "get_mro", "Probe")', "dfs"],
])("what needs %s works with it, and else ends with its name, even in an eval", async (part, call, expected) => {
  expect((await probing(`console.log(${call});`, part)).result).toEqual(succeeds(`${expected}\n`));
  const { result } = await probing(`console.log(${call});`);
  expect(result).toMatchObject({ status: 1, stdout: "" });
  expect(result.stderr).toContain(`\`${part}\``);
});

test("a channel of TypeScript brings Coro with it", async () => {
  const { result } = await bundled(
    "Cart",
    `import { Channel } from "perl2ts/runtime";
    const channel = Channel.create(1), got = channel.get();
    await channel.put("tea");
    console.log(await got);
    process.exit();`,
  );
  expect(result).toEqual(succeeds("tea\n"));
});

test("each core function has a stand-in", () => {
  const names = Object.entries(coreFunctionModules()).map(([name, { subs }]) => [name, Object.keys(subs!).join(" ")]);
  expect(CORE_FUNCTIONS).toEqual(Object.fromEntries(names));
});
