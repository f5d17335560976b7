import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { syntaxErrors } from "../transpiler/parse/recovery/all-errors.js";
import { loadGrammar, portableGrammar } from "../transpiler/parse/recovery/grammar.js";
import { StaticLibrary } from "../transpiler/parse/static-library.js";
import { Source } from "../transpiler/source.js";
import { diagnosticOf } from "./parse-outline.js";
import { COMMAND, convert, folderWith, node } from "./product.js";

/** A line that must get an error has `#!` at its end, once for each. No other may get one. */
const CASES = {
  "neighbouring lines": `
my $a = ; #!
my $b = 1 +; #!
f(1, 2; #!
my @c = [1, 2; #!
my $d = 1
my $e = 2; #!
g(1)); #!`,
  "one line": `my $a = ; if (1) { f(; g(); 1 1 } h(); my $b = ; #!#!#!#!`,
  "nested blocks": `
sub f {
    for my $i (1 .. 3) {
        if ($i) {
            print 1 2; #!
        } else {
            $h{a = 1; #!
        }
        my $f = sub { 1 1 }; #!
    }
    return 1 1; #!
}`,
  "blocks that are not indented": `
sub f {
if ($x $y) { #!
my $a = ; #!
}
else {
f(; #!
}
}
1 1; #!`,
  "the blocks of a damaged statement": `
if ($x == ) { #!
    my $a = ; #!
} elsif ($y $z) { #!
    f(1 2); #!
}
my %h = (
    a => 1
    b => sub { #!
        return 1 1; #!
    },
);`,
  "the items of a list": `
my %h = (
    a => 1
    b => 2, #!
    c => [1 2], #!
    d => { e => 1 },
    f => 1 1, #!
);
g(; #!`,
  "a quote without its end": `
sub f {
    print "abc;
}
sub g {
    print "Hello"; #!
    my $a = ; #!
    print 'it';
}
my $b = 'last; #!
f(; #!`,
  "a pattern without its end": `
if ($x =~ /abc) { #!
    f(1 2); #!
}`,
  "heredocs and POD": `
print(<<ONE, 1 1, <<'TWO'); #!
  } it's "not" ( code;
ONE
  my $x = ;
TWO

=head1 Not code; either {

my $x = ;

=cut

my $y = ; #!
__END__
} ) "`,
  "a heredoc without its end": `
sub f {
    print <<END; #!
it's text
}
sub g { 1 1 } #!`,
  "a missing opening brace": `
sub f {
    if ($x)
        g(); #!
        h(; #!
    }
    return;
}
1 1; #!`,
  "a missing closing brace before else": `
sub f {
    if ($x) {
        g();
    else { #!
        h(; #!
    }
}`,
  "a brace too many": `
sub f {
    g(; #!
    }
    h();
} #!
sub k { 1 1 } #!`,
  "two blocks without their ends": `
sub f {
    g();

sub h {
    if ($x) {
        g(; #!
}
1; #!#!`,
  "declarations that are damaged": `
use feature qw(say; #!
say "a";
sub twice { 2 2 } #!
twice 1;`,
  "errors that perl reads on after": `
substr 1; #!
1 = 2; #!
use strict;
"a$"; #!
s/a/1 1/e; #!
089; #!`,
};

const grammars = [["the grammar", loadGrammar]];
if (existsSync("dist/grammar/perl.wasm")) grammars.push(["the WebAssembly grammar", portableGrammar]);

describe.each(grammars)("%s", async (_, load) => {
  const grammar = await load();
  const errorsIn = (text) =>
    syntaxErrors(new Source("test.pl", text), new StaticLibrary([]), grammar).errors.toSorted(
      (a, b) => a.line - b.line,
    );

  test.each(Object.entries(CASES))("finds each error once: %s", (_, marked) => {
    const lines = marked.split("\n").flatMap((line, index) => (line.match(/#!/g) ?? []).map(() => index + 1));
    expect(errorsIn(marked.replaceAll("#!", "")).map(({ line }) => line)).toEqual(lines);
  });

  test("any run of tokens has errors just when the translation finds one", () => {
    const pieces = "$a @ $ { { } } ( ) [ ] , ; ; => / <<A A \n \n \" ' = 1 q sub my if else elsif for use format #";
    const tokens = fc.array(fc.constantFrom("  ", ...pieces.split(" ")), { maxLength: 25, size: "max" });
    fc.assert(
      fc.property(tokens, (run) => {
        const text = run.join(" ");
        expect(errorsIn(text).length > 0).toBe(diagnosticOf(text) !== undefined);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test.runIf(load === loadGrammar)("it stops in a file that is not Perl", () => {
    expect(errorsIn("1 1;\n".repeat(202)).at(-1)).toMatchObject({ code: "too-many-errors", line: 201 });
  });

  test("names the line of a quote or a brace whose error shows later", () => {
    const remedies = (name) => errorsIn(CASES[name].replaceAll("#!", "")).map(({ remedy }) => remedy);
    expect(remedies("a quote without its end")[0]).toBe("Close the quote that starts on line 3.");
    expect(remedies("a brace too many")[1]).toBe("Remove the one on line 4, or add the one that opens it.");
    expect(remedies("two blocks without their ends").slice(1).toSorted()).toEqual([
      "Close the block that starts on line 2.",
      "Close the block that starts on line 6.",
    ]);
  });
});

const places = (output) => output.match(/^\S+:\d+(?=:\d+: error)/gm);

test.concurrent("check lists every error, and takes an unknown import for a sub", async () => {
  const cwd = folderWith({
    "a.pl": "use Sugar;\nhas name => 1;\nmy $x = ;\nextends 'Base';\nf(;\n",
    "Sugar.pm": "package Sugar; sub import { *{caller() . qq(::$_)} = sub {} for qw(has extends) } 1;",
  });
  const { status, stdout } = await node([COMMAND, "check", "-I.", "a.pl"], { cwd });
  expect([status, places(stdout)]).toEqual([1, ["a.pl:3", "a.pl:5"]]);
});

test.concurrent("check finds an error in the text that an open quote has swallowed", async () => {
  const cwd = folderWith({ "a.pl": 'substr 1;\nprint "abc;\nf(1 2);\nprint "Hello";\n' });
  expect(places((await node([COMMAND, "check", "a.pl"], { cwd })).stdout)).toEqual(["a.pl:1", "a.pl:3", "a.pl:4"]);
});

test.concurrent("convert lists every error, and runs nothing after the first", async () => {
  const mark = (name) => `BEGIN { open my $mark, ">", "${name}" }`;
  const cwd = folderWith({
    "a.pl": `use strict; ${mark("before")}\n$undeclared = 1;\nmy $x = ;\n${mark("after")} use Marks;\nf(;\n`,
    "Marks.pm": `${mark("used")} 1;`,
    // The brace too many is not also an undeclared variable.
    "b.pl": "use strict;\nsub f {\n    my $y;\n    }\n    print $y;\n}\n",
  });
  const { status, stderr } = await convert(["-I.", "a.pl", "b.pl", "-o", "out"], { cwd });
  expect([status, places(stderr)]).toEqual([1, ["a.pl:2", "a.pl:3", "a.pl:5", "b.pl:6"]]);
  expect(readdirSync(cwd).filter((name) => /^(?:before|after|used)$/.test(name))).toEqual(["before"]);
});
