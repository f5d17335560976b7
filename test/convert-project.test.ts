import { chmodSync, existsSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert, folderWith, hasLibrary, node, succeeds, tsc, writeFiles } from "./product.js";

async function convertAndBuild(cwd: string, args: string[], env?: Record<string, string>) {
  expect(await convert([...args, "-o", "out"], { cwd, env })).toMatchObject({ status: 0, stderr: "" });
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
}

test.skipIf(!hasLibrary)("a script finds itself and its data from any folder, and with its source gone", async () => {
  const cwd = folderWith({
    "app/bin/tool": `#!/usr/bin/perl
use FindBin '$Bin'; use lib "$Bin/../lib"; use Words; use Pod::Usage;
pod2usage(-verbose => 0, -exitval => 0) if @ARGV;
my $config = do "$Bin/../etc/tool.conf" or die;
my $secrets = "$ENV{HOME}/.netrc";
seek DATA, 0, 0;
print join(" ", $config->{name}, Words::first(), $0 eq __FILE__, scalar <DATA>);
__DATA__

=head1 SYNOPSIS

tool [--help]
`,
    "app/etc/tool.conf": "{ name => 'configured' }",
    "app/lib/Words.pm": `package Words; use File::Basename;
      sub first { my $kind = "en"; open my $in, "<", dirname(__FILE__) . "/$kind.txt" or die $!; <$in> } 1;`,
    "app/lib/en.txt": "word",
    "app/.netrc": "hidden",
    "app/private/key": "not named by any file",
  });
  chmodSync(join(cwd, "app/etc/tool.conf"), 0o600);
  await convertAndBuild(cwd, ["app/bin/tool"]);
  const start = (out: string, ...args: string[]) => node([join(cwd, out, "dist/tool.js"), ...args], { cwd: "/" });
  expect(await start("out")).toEqual(succeeds("configured word 1 #!/usr/bin/perl\n"));
  writeFiles(cwd, { "app/etc/tool.conf": "{ name => 'changed' }" });
  expect(await start("out")).toEqual(succeeds("changed word 1 #!/usr/bin/perl\n"));
  rmSync(join(cwd, "app"), { recursive: true });
  renameSync(join(cwd, "out"), join(cwd, "moved"));
  expect(await start("moved")).toEqual(succeeds("configured word 1 #!/usr/bin/perl\n"));
  expect(await start("moved", "--help")).toEqual(succeeds("Usage:\n    tool [--help]\n\n"));
  expect(statSync(join(cwd, "moved/perl-files/app/etc/tool.conf")).mode & 0o777).toBe(0o600);
  for (const name of ["private", ".netrc"]) expect(existsSync(join(cwd, "moved/perl-files/app", name))).toBe(false);
});

test("what compile time decided is decided again in each run, or the run dies naming the line", async () => {
  const cwd = folderWith({
    "main.pl": `my $kept; BEGIN { print "once "; $kept = "kept" }
      use integer (); BEGIN { integer->import if $ENV{WHOLE} }
      BEGIN { *count = $ENV{ONE} ? sub ($) { scalar @_ } : sub { scalar @_ } }
      BEGIN { *CORE::GLOBAL::hex = sub { "mocked" } if $ENV{MOCK} }
      use Hex;
      print join " ", $kept, 7 / 2, Hex::ten(), count 5, 6`,
    "Hex.pm": "package Hex; sub ten { hex 'a' } 1",
  });
  await convertAndBuild(cwd, ["main.pl", "-I."]);
  for (const name of ["main.pl", "Hex.pm"]) rmSync(join(cwd, name));
  const start = (env: Record<string, string> = {}) => node(["out/dist/main.js"], { cwd, env });
  expect(await start()).toEqual(succeeds("once kept 3.5 10 2"));
  expect(await start({ WHOLE: "1" })).toEqual(succeeds("once kept 3 10 2"));
  expect(await start({ ONE: "1" })).toEqual(succeeds("once kept 3.5 10 1 6"));
  expect(await start({ MOCK: "1" })).toEqual(succeeds("once kept 3.5 mocked 2"));
  writeFiles(cwd, { "out/main.ts": `// edited\n${readFileSync(join(cwd, "out/main.ts"), "utf8")}` });
  expect(await start()).toEqual(succeeds("once kept 3.5 10 2"));
  expect(await start({ WHOLE: "1" })).toMatchObject({
    stdout: "once ",
    stderr: expect.stringMatching(/^The conversion assumed .*pragmas.* at \S*main.pl line 2\./),
  });
});

test("names that differ only in case, and hidden files, convert and build", async () => {
  const cwd = folderWith({
    "tool.pl":
      "use Util; use util; use Sub::A; use suB::B; print Util::name(), util::name(), Sub::A::name(), suB::B::name()",
    "Tool.pl": "print 'capital'",
    ".hidden.pl": "print 'hidden'",
    ...Object.fromEntries(
      ["Util", "util", "Sub::A", "suB::B"].map((name) => [
        `${name.replace("::", "/")}.pm`,
        `package ${name}; sub name { '${name} ' } 1`,
      ]),
    ),
  });
  await convertAndBuild(cwd, ["."]);
  const start = (name: string) => node([`out/dist/${name}.js`], { cwd });
  expect(await start("tool-2")).toEqual(succeeds("Util util Sub::A suB::B "));
  expect(await start("Tool")).toEqual(succeeds("capital"));
  expect(await start("_hidden")).toEqual(succeeds("hidden"));
});

test("a file is its converted form by any path, but `do` sees a changed one, and @INC decides between two", async () => {
  const cwd = folderWith({
    "main.pl": `use lib "lib"; use Clock; require $ENV{PWD} . "/shared.pl"; our $port; do "./settings.pl";
      print join " ", Clock::name(), shared(), $port`,
    "mocked.pl": "use lib 'mock'; use Clock; print Clock::name()",
    "shared.pl": "sub shared { 'in Perl' }\n1;\n",
    "settings.pl": "$port = 80;\n1;\n",
    "lib/Clock.pm": "package Clock; sub name { 'real' } 1",
    "mock/Clock.pm": "package Clock; sub name { 'mock' } 1",
  });
  expect(
    (await convert(["main.pl", "mocked.pl", "shared.pl", "settings.pl", "lib", "-o", "out"], { cwd })).status,
  ).toBe(0);
  const edited = readFileSync(join(cwd, "out/shared.ts"), "utf8").replace("in Perl", "edited");
  writeFiles(cwd, { "out/shared.ts": edited, "settings.pl": "$port = 81;\n1;\n" });
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
  expect(await node(["out/dist/main.js"], { cwd, env: { PWD: cwd } })).toEqual(succeeds("real edited 81"));
  expect(await node(["out/dist/mocked.js"], { cwd })).toEqual(succeeds("mock"));
});

test("two scripts whose @INC hooks give different modules of one name each keep their own", async () => {
  const script = (name: string) =>
    `BEGIN { push @INC, sub { $_[1] eq "Made.pm" ? \\"sub made { '${name}' } 1;" : () } } use Made; print made()`;
  const cwd = folderWith({ "first.pl": script("one"), "second.pl": script("two") });
  await convertAndBuild(cwd, ["first.pl", "second.pl"]);
  expect(await node(["out/dist/first.js"], { cwd })).toEqual(succeeds("one"));
  expect(await node(["out/dist/second.js"], { cwd })).toEqual(succeeds("two"));
});

test("a constructor that hands over to other code is typed as giving its class", async () => {
  const cwd = folderWith({
    "lib/Base.pm": `package Base; our $made;
      sub new { my $class = shift; return $made->($class) if $made; bless { x => 7 }, $class } 1`,
    "lib/Point.pm": "package Point; use parent 'Base'; sub x { my ($self) = @_; $self->{x} } 1",
    "out/main.ts": 'import Point from "./Point.js"; console.log(Point.new().x());',
  });
  await convertAndBuild(cwd, ["lib"]);
  expect(await node(["out/dist/main.js"], { cwd })).toEqual(succeeds("7\n"));
});
