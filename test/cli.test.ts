import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMAND, folderWith, node, run, succeeds } from "./product.js";

const GREETER = "package Greeter; sub import { shift; print qq{import(@_)} } sub unimport { print 'no' } 1;";

describe.concurrent("switches", () => {
  const cwd = folderWith({
    "lib/Greeter.pm": GREETER,
    "first-line.pl": "#!/usr/bin/perl -wln\nprint __LINE__, $^W, $_\n__END__\n",
    "mail.txt": "Dear all,\n#!perl -l\nprint __LINE__;\n__END__\nRegards\n",
    "switched.pl": "#!perl -s\nprint qq{$v $name @ARGV}",
  });

  test.each([
    [["-e", "print 1;", "-e", "print __LINE__, $0"], "", "12-e"],
    [["-E", "say fc 'A'"], "", "a\n"],
    [["-e", "print qq{@ARGV}", "--", "-x", "é"], "", "-x \xc3\xa9"],
    [["-", "a"], "print $0, @ARGV", "-a"],
    [["-Ilib", "-MGreeter=a,b", "-e1"], "", "import(a b)"],
    [["-I", "lib", "-MGreeter 'c'", "-mGreeter", "-M-Greeter", "-e1"], "", "import(c)no"],
    [["-pe", "s/a/b/ # comment"], "a\nca\n", "b\ncb\n"],
    [["-lane", "print $F[1]"], "a b\n c d\n", "b\nd\n"],
    [["-F:", "-e", "print $F[0]"], "a:b\nc:d\n", "ac"],
    [["-F/\\d/", "-le", "print $F[1]"], "a1b\n", "b\n"],
    [["-0777", "-ne", "print length"], "a\nb\n", "4"],
    [["-00", "-ne", "print $."], "a\nb\n\n\nc\n", "12"],
    [["-l", "-0", "-pe1"], "a\0b\0", "a\nb\n"],
    [["-ne", "$n++ }{ print $n"], "a\nb\n", "2"],
    [["-CS", "-ne", "print length, $_"], "é", "1\xc3\xa9"],
    [["-CSA", "-e", "print ${^UNICODE}"], "", "39"],
    [["-Mstrict; BEGIN { print __LINE__ }", "-ne", "print __LINE__"], "a\n", "01"],
    [["-e", "print `$^X -c -e '1 +;' 2>&1`"], "", 'syntax error at -e line 1, near "+;"\n-e had compilation errors.\n'],
    [["first-line.pl"], "a\n", "21a\n"],
    [["-x", "mail.txt"], "", "2\n"],
    [["switched.pl", "-v", "-name=x", "rest"], "", "1 x rest"],
    [["-e", "system $^X, '-le', 'print 6 * 7'"], "", "42\n"],
  ])("%j", async (args, input, stdout) => {
    expect(await run(args, { cwd, input })).toEqual(succeeds(stdout));
  });

  test("PERL5LIB and PERL5OPT", async () => {
    expect(await run(["-e", "print $^W"], { cwd, env: { PERL5LIB: "lib", PERL5OPT: "-w -MGreeter" } })).toEqual(
      succeeds("import()1"),
    );
  });

  test("-i edits in place", async () => {
    const folder = folderWith({ text: "old\n" });
    expect(await run(["-pi.bak", "-e", "s/old/new/", "text"], { cwd: folder })).toEqual(succeeds(""));
    expect(["text", "text.bak"].map((name) => readFileSync(join(folder, name), "utf8"))).toEqual(["new\n", "old\n"]);
  });

  test("-c runs only compile time", async () => {
    expect(await run(["-ce", "BEGIN { print 1 } print 2; END { print 3 }"])).toEqual({
      status: 0,
      stdout: "1",
      stderr: "-e syntax OK\n",
    });
  });

  test("-T says that it checks nothing", async () => {
    expect(await run(["-Te", "print 1"])).toEqual({
      status: 0,
      stdout: "1",
      stderr: "perl2ts: taint checks are not made\n",
    });
  });

  test("a machine without perl runs the built-in modules", async () => {
    expect(await run(["-MList::Util=sum", "-e", "print sum 1, 2, scalar @INC"], { env: { PATH: "" } })).toEqual(
      succeeds("3"),
    );
  });
});

describe.concurrent("bad input", () => {
  const cwd = folderWith({
    "Broken.pm": "package Broken;\nmy $x = ;\n",
    "Native.pm": "package Native; require XSLoader; XSLoader::load();",
  });

  test.each([
    [["run", "-q"], /^Unrecognized switch: -q/],
    [["run", "-d", "x.pl"], /does not support perl's switch -d/],
    [["run", "-e"], /^No code specified for -e/],
    [["run", "absent.pl"], /^Can't open perl script "absent.pl": No such file or directory\n$/],
    [["run", "-ne", "print 1 +;"], /^-e:1:10: error: .*\n {2}print 1 \+;\n {11}\^\n {2}\w/],
    [
      ["run", "-I.", "-e", "require Broken"],
      /^Broken.pm:2:9: error: [^]*\nCompilation failed in require at -e line 1.\n$/,
    ],
    [["run", "-e", "use Absent;"], /^-e:1:1: error: Can't locate Absent.pm.*\[missing-module\][^]*-I/],
    [["run", "-I.", "-e", "use Native;"], /^-e:1:1: error: .*\[xs-module\]/],
    [["run", "-e", "sub f { f() } f()"], /^Deep recursion limit exceeded.* at -e line 1.\n$/],
    [["translate"], /unknown command/],
    [["convert", "x.pl"], /required option/],
  ])("%j", async (args, message) => {
    const { status, stderr } = await node([COMMAND, ...args], { cwd });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
    expect(status).toBeGreaterThan(0);
  });

  test("an ordinary die is perl's", async () => {
    expect(await run(["-e", "die 'stop'"])).toEqual({ status: 255, stdout: "", stderr: "stop at -e line 1.\n" });
  });
});

describe.concurrent("depth", () => {
  test.each([
    ["recursion", "sub f { $_[0] ? 1 + f($_[0] - 1) : 0 } print f(100_000)", "100000"],
    [
      "distinct closures",
      "my $f = sub { 0 }; for (1 .. 20_000) { my $g = $f; $f = sub { 1 + $g->() } } print $f->()",
      "20000",
    ],
    ["a chain of operators", `my $x = 1; print ${Array(5000).fill("$x").join(" + ")}`, "5000"],
  ])("%s", async (_, input, stdout) => {
    expect(await run([], { input })).toEqual(succeeds(stdout));
  });
});

test("--help and --version", async () => {
  expect((await node([COMMAND, "--help"])).stdout).toMatch(/convert[^]*run[^]*Examples/);
  expect((await run(["--help"])).stdout).toMatch(/^Usage: perl2ts run/);
  expect((await node([COMMAND, "--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
