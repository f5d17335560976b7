import { cpSync, readFileSync, rmSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { COMMAND, convert, folderWith, node, succeeds, writeFiles } from "./product.js";

const cwd = folderWith({
  "lib/Shop/Gift.pm": `package Shop::Gift; use parent "Shop::Cart";
    use overload '""' => sub { "a gift" }, fallback => 1;
    BEGIN { eval "sub $_ { \\$_[0]{$_} = 1; \\$_[0] }" for qw(ribbon card) }
    sub wrap { my ($self, $paper) = @_; $self->{paper} = $paper; $self }
    1;`,
  "lib/Border.pm": `package Border; use v5.36;
    use constant LIMIT => 10;
    my ($kept, $ready);
    INIT { $ready = "ready" }
    END { print "end" }
    sub ready { $ready }
    sub same { $_[0] }
    sub context { wantarray ? "list" : "scalar" }
    sub describe ($value) { ref $value || length $value }
    sub is_loop ($data) { $data->{self} == $data }
    sub loop { my $data = { list => [1, "two", undef], __proto__ => 1 }; $data->{self} = $data }
    sub apply ($callback, @values) { map { $callback->($_) } @values }
    sub caught ($callback) { eval { $callback->(); 1 } ? "lived" : "caught $@" }
    sub counter { my $count = shift; sub { $count += shift } }
    sub fail ($with) {
      die $with;
    }
    sub leave ($status) { print "leaving "; exit $status }
    sub keep { $kept = shift; return }
    sub gift { require Shop::Gift; Shop::Gift->new(owner => "border") }
    sub say_twice ($callback) { print "one "; $callback->(); print "three " }
    sub summary ($name, $count = 1) { return { name => "$name", twice => $count * 2 } }
    sub constructor { "constructor" } sub __proto__ { "proto" } sub default { "default" }
    sub then { "then" } sub perl { "perl" } sub join { "join" } sub sites { "sites" } sub class { "class" }
    sub _hidden { }
    1;`,
  "lib/Waiter.pm": `package Waiter; use Coro;
    sub doubled { my ($promise) = @_; 2 * JS::await($promise)->{value} }
    sub steps { my ($log, $name) = @_; for (1, 2) { $log->("$name$_"); cede } $name }
    1;`,
});

const PRELUDE = `import { deepStrictEqual as same, ok, rejects, strictEqual as is, throws } from "node:assert";
import { PerlError, perlFields, perlMethod } from "perl2ts/runtime";
import Border, * as border from "./Border.js";
import Cart from "./Shop/Cart.js";
import Gift from "./Shop/Gift.js";
import { slugify, words } from "./Text/Slug.js";
type Equal<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
`;

const PROGRAMS: Record<string, [code: string, output: string]> = {
  "subs are named exports, in either context": [
    `is(slugify("A b"), "a-b"); same(words.list("a b"), ["a", "b"]); is(words("a b c"), 3);
     is(await slugify.async("A b"), "a-b"); await rejects(slugify.async(), PerlError);
     same([border.context(), border.context.list(), Border.context()], ["scalar", ["list"], "scalar"]);
     same([border.LIMIT(), border.ready()], [10, "ready"]);
     same(
       [border.constructor(), border.__proto__(), border.$default(), border.$then(), border.$perl(), border.join(), border.sites(), border.class()],
       ["constructor", "proto", "default", "then", "perl", "join", "sites", "class"],
     );
     ok(!("_hidden" in border));`,
    "end",
  ],
  "objects have their methods, and go when they are disposed of": [
    `const cart = Cart.new({ owner: "x" }), gift = Gift.new("owner", "y");
     is(cart.add("tea", 3), cart); is(gift.add("tea", 5).wrap("red").ribbon().card().total(), 6); is(\`\${gift}\`, "a gift");
     is(perlMethod(gift, "isa")("Shop::Cart"), true); same(perlFields(Cart.new({ owner: "z" })), { owner: "z", lines: [] });
     cart[Symbol.dispose](); cart[Symbol.dispose](); console.log("after"); throws(() => cart.total(), /disposed/);
     border.keep(gift); gift[Symbol.dispose](); console.log("kept"); border.keep();`,
    "Closed the cart of x\nafter\nkept\nClosed the cart of y\nendClosed the cart of z\n",
  ],
  "types are as exact as the code": [
    `const exact: [
       Equal<ReturnType<typeof slugify>, string>, Equal<ReturnType<typeof words>, number>,
       Equal<ReturnType<typeof words.list>, string[]>, Equal<ReturnType<typeof slugify.async>, Promise<string>>,
       Equal<ReturnType<typeof Gift.new>, Gift>, Equal<ReturnType<Gift["add"]>, Gift>, Equal<ReturnType<Cart["total"]>, number>,
       Equal<ReturnType<typeof border.summary>, { name: string; twice: number }>, Equal<ReturnType<typeof border.same>, unknown>,
       Equal<Parameters<typeof border.summary>["length"], 1 | 2>, Equal<ReturnType<typeof border.gift>, Gift>,
     ] = [true, true, true, true, true, true, true, true, true, true, true];`,
    "",
  ],
  "values cross both ways": [
    `const data = { text: "é\\u{1F600}", list: [1.5, [true], 2 ** 53 - 1, 2n ** 63n], none: undefined };
     same(border.same(data), data); is(border.same(null), undefined); is(border.describe("é\\u{1F600}"), 2);
     const loop: Record<string, unknown> = {}; loop.self = loop; ok(border.is_loop(loop));
     const made = Object(border.loop()); is(made.self, made); same(made.list, [1, "two", undefined]); ok(Object.hasOwn(made, "__proto__"));
     for (const value of [new Map(), Promise.resolve(1), new Date(), Symbol("s"), Buffer.of(1), () => 1]) is(border.same(value), value);
     same(border.apply.list((value: number) => [value * 2], 1, 2), [[2], [4]]);
     const counter = border.counter(1); counter(2); is(counter(3), 6); is(border.describe(counter), "CODE");
     let deep: unknown[] = []; for (let level = 0; level < 100_000; level++) deep = [deep];
     ok(Array.isArray(border.same(deep)));`,
    "end",
  ],
  "exceptions cross both ways": [
    `throws(() => border.fail("no"), { name: "PerlError", value: "no at lib/Border.pm line 16.\\n", file: "lib/Border.pm", line: 16 });
     throws(() => border.fail({ code: 3 }), { value: { code: 3 }, line: 16 });
     throws(() => Cart.new({ owner: "x" }).add("jam"), { message: /^No price for jam/, file: "lib/Shop/Cart.pm", line: 16 });
     const error = new RangeError("boom"), thrower = () => { throw error; };
     is(border.caught(thrower), "caught boom"); throws(() => border.apply(thrower, 1), { value: error, line: 12 });
     is(border.caught(() => border.fail("inner\\n")), "caught inner\\n");
     throws(() => perlMethod(Cart, "absent")(), /Can't locate object method "absent"/);`,
    "endClosed the cart of x\n",
  ],
  "the host keeps its process, and its output stays in order": [
    `const signals = () => process.eventNames().filter((name) => String(name).startsWith("SIG")), before = signals();
     border.say_twice(() => process.stdout.write("two "));
     throws(() => border.leave(3), { exitStatus: 3 }); throws(() => border.caught(() => border.leave(4)), { exitStatus: 4 });
     same(signals(), before); await new Promise((resolve) => setTimeout(resolve)); console.log("alive");`,
    "one two three leaving leaving alive\nend",
  ],
};

const withoutPerl = { cwd, env: { PATH: "" } };
const build = (folder: string) => node([COMMAND, "build", folder], withoutPerl);

beforeAll(async () => {
  cpSync("examples/lib", join(cwd, "lib"), { recursive: true });
  const programs = Object.values(PROGRAMS).map(([code], index) => [`out/program-${index}.ts`, PRELUDE + code]);
  writeFiles(cwd, {
    ...Object.fromEntries(programs),
    "out/shop.ts": readFileSync("examples/shop.ts", "utf8"),
    "out/trace.ts": `import { apply } from "./Border.js"; apply(() => console.log(new Error().stack), 1);`,
    "threads/main.ts": `import { doubled, steps } from "./Waiter.js";
      const later = (value: number) => new Promise((resolve) => setTimeout(resolve, 5, { value })), log: unknown[] = [];
      const note = (step: unknown) => log.push(step);
      console.log(await Promise.all([doubled.async(later(2)), steps.async(note, "a"), steps.async(note, "b")]), log.join());
      await doubled.async(Promise.reject(new Error("refused"))).catch((error) => console.log(error.name, error.value.message));`,
  });
  const converted = await Promise.all([
    convert(["lib/Shop", "lib/Text", "lib/Border.pm", "-o", "out"], withoutPerl),
    convert(["lib/Waiter.pm", "-o", "threads"], withoutPerl),
  ]);
  for (const result of converted) expect(result).toMatchObject({ status: 0, stderr: "" });
  rmSync(join(cwd, "lib"), { recursive: true });
  expect(await build("out")).toEqual(succeeds(""));
});

for (const [index, [title, [, output]]] of Object.entries(PROGRAMS).entries()) {
  test.concurrent(title, async () => {
    expect(await node([`out/dist/program-${index}.js`], withoutPerl)).toEqual(succeeds(output));
  });
}

test("the example of the manual runs", async () => {
  expect(await node(["out/dist/shop.js"], withoutPerl)).toEqual(
    succeeds(
      "cream-tea [ 'tea', 'scone', 'and', 'jam' ] high-tea\n8.40\n" +
        "lib/Shop/Cart.pm:16: No price for jam at TypeScript line 0.\nClosed the cart of TypeScript\n",
    ),
  );
});

test("in a resumable project, calls with .async take turns and wait for promises", async () => {
  expect(await node(["threads/dist/main.js"], withoutPerl)).toEqual(
    succeeds("[ 4, 'a', 'b' ] a1,b1,a2,b2\nPerlError refused\n"),
  );
});

test("names and documentation come from the Perl code", () => {
  expect(readFileSync(join(cwd, "out/Text/Slug.ts"), "utf8")).toContain(
    "/** The words of `$text` in lower case, with hyphens between them. */\n" +
      "export const slugify: PerlFunction<[text?: Argument], string> =",
  );
  expect(readFileSync(join(cwd, "out/Shop/Gift.ts"), "utf8")).toMatch(/\/\*\* Sum of all lines.*\n {2}total: /);
});

test("source maps lead to the Perl line", async () => {
  const lines = readFileSync(join(cwd, "out/Shop/Cart.ts"), "utf8").split("\n");
  const map = new SourceMap(JSON.parse(readFileSync(join(cwd, "out/Shop/Cart.ts.map"), "utf8")));
  const line = lines.findIndex((text) => text.includes("No price for"));
  expect(map.findEntry(line, 30)).toMatchObject({ originalSource: "../../lib/Shop/Cart.pm", originalLine: 15 });
  const { stdout } = await node(["--enable-source-maps", "--stack-trace-limit=30", "out/dist/trace.js"], withoutPerl);
  expect(stdout).toContain(`${join(cwd, "lib/Border.pm")}:12:`);
});
