/** Files as people save them, text that must stay text, and sizes. Where there is a perl, it vouches for each output. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { convert, folderWith, hasLibrary, node, run, succeeds, tsc } from "./product.js";

const bytes = (text: string) => Buffer.from(text, "latin1");
const utf8 = (text: string) => Buffer.from(text);
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
const LINES = 'print <<END, __LINE__;\nhere\nEND\nprint "a\nb";\n\n=pod\n\n=cut\nprint <DATA>;\n__DATA__\ndata\n';
const BINARY = String.fromCharCode(...Array(256).keys());
const chain = (operator: string) => Array(5001).fill("$x").join(operator);

const CASES: Record<string, [source: Buffer, output: string]> = {
  "crlf.pl": [bytes(LINES.replaceAll("\n", "\r\n")), "here\n1a\nbdata\r\n"],
  "mark.pl": [utf8('\ufeff#!/usr/bin/perl -l\nprint length "é"'), "2\n"],
  "utf16le.pl": [utf16('print "a", length "é€";\n'), "a2"],
  "utf16be.pl": [utf16('print "b";\n').swap16(), "b"],
  "latin1.pl": [bytes('# caf\xe9\nprint length("\xe9"), "\xe9";'), "1\xe9"],
  "utf8-bytes.pl": [utf8('# café\nprint length("é"), "é";'), "2\xc3\xa9"],
  "utf8-text.pl": [
    utf8('use utf8; my $größe = "é"; sub größe { 3 } print length($größe), uc $größe, größe();'),
    "1\xc93",
  ],
  "no-newline.pl": [bytes("print <<END;\nlast\nEND"), "last\n"],
  "binary.pl": [bytes(`binmode DATA; print <DATA>;\n__DATA__\n${BINARY}`), BINARY],
  "no-ending": [bytes("#!/usr/bin/env perl\nprint $0"), "in/no-ending"],
  "my folder/my script.pl": [bytes("print __FILE__"), "in/my folder/my script.pl"],
  "text.pl": [
    utf8(`# ends */ here \` \${x} \u2028 throw 1; \u2029 throw 2;
      sub shown { '*/ \` \${x} \\\\ \u2028' . "\\\`\\\${$_[0]}" }
      # @ts-expect-error
      print shown(1), "\`" =~ /\`|\\\${|\\*\\//; # @ts-nocheck
      #/ <reference path="absent.ts" />
      print <<'END';\n\${a} and \`b\` in a text that is long enough to keep\nits lines, */ as they are\nEND\n`),
    "*/ ` ${x} \\ \xe2\x80\xa8`${1}1${a} and `b` in a text that is long enough to keep\nits lines, */ as they are\n",
  ],
  "names.pl": [
    bytes(`my ($class, $at, $on, $args, $undefined, $print, $load, $__proto__) = 1 .. 8; our ($this, $toString) = (9, 0);
      my %keys = (__proto__ => "p", constructor => "c"); sub __proto__ { "P" } sub constructor { "C" }
      print $class, $at, $on, $args, $undefined, $print, $load, eval '$__proto__', $this, $toString, @keys{sort keys %keys};
      print __proto__(), main->constructor, exists $keys{toString} || main->can("valueOf") ? "leak" : "";`),
    "1234567890pcPC",
  ],
  "recursion.pl": [bytes("sub depth { $_[0] ? 1 + depth($_[0] - 1) : 0 } print depth(100_000)"), "100000"],
  "chain.pl": [
    bytes(`my $x = 1; print ${chain(" + ")}, " ", length(${chain(" . ")}), " ", ${chain(" && ")};`),
    "5001 5001 1",
  ],
  "million.pl": [
    bytes("my ($count, $list); sub DESTROY { $count++ } $list = bless [$list] for 1 .. 1e6; undef $list; print $count"),
    "1000000",
  ],
};

const cwd = folderWith();
const small = { cwd, env: { PATH: "", NODE_OPTIONS: "--max-old-space-size=2048" } };

beforeAll(async () => {
  mkdirSync(join(cwd, "in/my folder"), { recursive: true });
  for (const [name, [source]] of Object.entries(CASES)) writeFileSync(join(cwd, "in", name), source);
  expect(await convert(["in", "-o", "my out"], small)).toMatchObject({ status: 0, stderr: "" });
  expect(await tsc(join(cwd, "my out"))).toEqual(succeeds(""));
});

if (!hasLibrary) console.warn("Skipped checking the expected output of the input cases: it needs perl 5.36");

for (const [name, [, output]] of Object.entries(CASES)) {
  test.concurrent(`${name} gives what perl gives`, async () => {
    if (hasLibrary) expect(spawnSync("perl", [`in/${name}`], { cwd, encoding: "latin1" }).stdout).toBe(output);
    expect(await run([`in/${name}`], small)).toEqual(succeeds(output));
    expect(await node([`my out/dist/${name.replace(/\.pl$/, "")}.js`], small)).toEqual(succeeds(output));
  });
}

test("no comment speaks to the compiler", () => {
  expect(readFileSync(join(cwd, "my out/text.ts"), "utf8")).not.toMatch(/@ts-|^\s*\/\/\/|[\u2028\u2029]/m);
});

const PAST_LIMITS: Record<string, [source: string, message: RegExp]> = {
  brackets: [`my $x = ${"[".repeat(100_000)}${"]".repeat(100_000)};`, /^x.pl:1:\d+: error: .*\[nested-too-deeply\]/],
  "file size": ["1;\n".repeat(6_000_000), /^x.pl:1:1: error: .*\[file-too-large\]/],
  recursion: ["sub again { again() + 1 } again()", /^Deep recursion limit exceeded.* at x.pl line 1/],
};

for (const [name, [source, message]] of Object.entries(PAST_LIMITS)) {
  test.concurrent(`past the limit of ${name} comes a message`, async () => {
    const result = await run(["x.pl"], { ...small, cwd: folderWith({ "x.pl": source }) });
    expect(result).toMatchObject({ status: 255, stderr: expect.stringMatching(message) });
  });
}
