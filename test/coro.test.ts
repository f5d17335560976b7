/** What real Coro cannot show: cloning, buried coroutines, the choice of the mode, promises and the typed classes. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMAND, convert, folderWith, node, run, succeeds, tsc, writeFiles } from "./product.js";

const coro = (code: string) => run(["-e", `use strict; use warnings; use Coro; ${code}`]);

const CALL_CC = `
  my @sent;
  sub callcc {
    my ($body, $saved) = (shift, Coro::State->new);
    $saved->transfer(Coro::State->new(sub {
      my $again = sub { @sent = @_; Coro::State->new->transfer($saved->clone) };
      $again->($body->($again));
    }));
    $sent[0];
  }`;

describe.concurrent("clone", () => {
  test("a continuation runs again, and shares its variables", async () => {
    const loop = `my $n = 0; my $k = callcc(sub { $_[0] }); $n++; print $n; $k->($k) if $n < 4; print "."`;
    expect(await coro(`${CALL_CC} async { ${loop} }->join; ${loop}`)).toEqual(succeeds("1234.1234."));
  });

  test("each clone goes on from its own place in a loop or a map", async () => {
    const code = `${CALL_CC} our ($k, $turns);
      for my $x (qw(a b c)) { callcc(sub { $k = shift }) if $x eq "b"; print $x } $k->() if $turns++ < 1;
      print map({ $_ == 2 ? callcc(sub { $k = shift; "x" }) : $_ } 1 .. 3), ";"; $k->("y") if $turns++ < 3;`;
    expect(await coro(code)).toEqual(succeeds("abcbc1x3;1y3;"));
  });

  test("an object lives until the last clone lets go of it", async () => {
    const code = `sub A::DESTROY { print "gone " } my $main = Coro::State->new;
      our $first = Coro::State->new(sub { my $object = bless [], "A"; $::first->transfer($main) });
      $main->transfer($first); my $second = $first->clone; $first->cancel; print "one "; $second->cancel; print "none"`;
    expect(await coro(code)).toEqual(succeeds("one gone none"));
  });
});

describe.concurrent("a coroutine that blocks where it cannot be captured", () => {
  const TIED = `sub TIESCALAR { bless [$_[1]] } sub FETCH { $_[0][0]->() }
    sub inside(&) { tie my $x, "main", shift; my $value = $x; $value }`;

  test("returns once those above it have", async () => {
    const code = `${TIED} my @all = map { my $n = $_; async { inside { cede; print "in$n " }; print "out$n " } } 1, 2;
      $_->join for @all`;
    expect(await coro(code)).toEqual(succeeds("in1 in2 out2 out1 "));
  });

  test("can be cancelled, and can end the program", async () => {
    const code = `${TIED} END { print "end" } my $upper = async { inside { schedule } };
      inside { cede; $upper->cancel }; print "free "; async { inside { schedule } }; async { exit 4 }; inside { schedule }`;
    expect(await coro(code)).toEqual({ status: 4, stdout: "free end", stderr: "" });
  });

  test.each(["$gate->down", "cede until $gate->count"])("is reported if one above waits for it by %s", async (wait) => {
    const code = `${TIED} my $gate = Coro::Semaphore->new(0); async { inside { cede }; $gate->up };
      async { inside { ${wait} } }->join`;
    const { status, stderr } = await coro(code);
    expect(stderr).toMatch(/^FATAL: deadlock detected.\nA coroutine has to return from a tied method/);
    expect(status).not.toBe(0);
  });
});

test.concurrent("a deadlock lists the coroutines and their places", async () => {
  const { status, stderr } = await coro(`$Coro::current->desc("waiter");\nschedule`);
  expect(stderr).toMatch(/^FATAL: deadlock detected.\n.*Description.*\n.* waiter +\[-e:2\]\n$/);
  expect(status).toBe(255);
});

test.concurrent("a sub with the attribute Coro starts with the program", async () => {
  expect(await coro(`sub worker : Coro { print "b" } print "a"; cede; print "c"`)).toEqual(succeeds("abc"));
});

test.concurrent("times, sizes and C contexts are reported", async () => {
  const code = `Coro::State::enable_times 1; my $c = async { my $n = 0; $n++ while $n < 1e6; schedule }; my $new = $c->rss; cede;
    print join ",", map { 0 + $_ } ($c->times)[1] > 0, $c->rss > $new, $c->has_cctx, Coro::State::cctx_count`;
  expect(await coro(code)).toEqual(succeeds("1,1,0,1"));
});

describe.concurrent("code that is loaded before Coro", () => {
  // With `relay` in direct style, the first coroutine would be buried under the second, which waits for it.
  const modules = {
    "lib/Early.pm": "package Early; sub relay { $_[0]->(); 1 } 1",
    "lib/Late.pm": `package Late; use Coro; sub play { my $gate = Coro::Semaphore->new(0);
      async { Early::relay(sub { cede }); $gate->up }; async { Early::relay(sub { $gate->down }) }->join; print "done" } 1`,
  };

  test("is resumable if a use leads there", async () => {
    const cwd = folderWith({ ...modules, "main.pl": 'use lib "lib"; use Early; use Late; Late::play()' });
    for (let round = 0; round < 2; round++) expect(await run(["main.pl"], { cwd })).toEqual(succeeds("done"));
  });

  test("is resumable with the flag, or from the second run, if only a computed name does", async () => {
    const program = 'use lib "lib"; use Early; my $name = "Late"; require "$name.pm"; Late::play()';
    const cwd = folderWith({ ...modules, "flagged.pl": program, "computed.pl": program });
    expect(await run(["--resumable", "flagged.pl"], { cwd })).toEqual(succeeds("done"));
    expect((await run(["computed.pl"], { cwd })).stderr).toContain("--resumable");
    expect(await run(["computed.pl"], { cwd })).toEqual(succeeds("done"));
  });
});

describe.concurrent("a converted project", () => {
  async function project(perl: string, files: Record<string, string> = {}) {
    const cwd = folderWith({ "main.pl": `use strict; use warnings; use Coro;\n${perl}` });
    expect(await convert(["main.pl", "-o", "out"], { cwd })).toMatchObject({ status: 0, stderr: "" });
    const out = writeFiles(join(cwd, "out"), files);
    const edit = (from: string, to: string) =>
      writeFileSync(join(out, "main.ts"), readFileSync(join(out, "main.ts"), "utf8").replace(from, to));
    const start = (name = "main") => node([join(out, `dist/${name}.js`)]);
    return { out, edit, start, build: () => node([COMMAND, "build", out]) };
  }

  test("runs after tsc, and after an edit once it is built", async () => {
    const { out, edit, start, build } = await project(
      'async { print "b"; eval "cede"; print "d" }; print "a"; cede; print "c"; cede',
    );
    expect(await tsc(out)).toEqual(succeeds(""));
    expect(await start()).toEqual(succeeds("abcd"));
    expect(readFileSync(join(out, "main.ts"), "utf8")).not.toContain("$$at");
    edit('print("a")', 'for (const letter of ["x", "y"]) { print(letter); callVoid(cede); }');
    expect((await start()).stderr).toContain("Run `perl2ts build`");
    expect(await build()).toEqual(succeeds(""));
    expect(await start()).toEqual(succeeds("xbydc"));
    edit("for (const letter", "for (var letter");
    expect(await build()).toMatchObject({ status: 1, stderr: expect.stringMatching(/main\.ts:\d+:\d+: error: `var`/) });
  });

  test("JS::await blocks only its coroutine, and a rejection is a die", async () => {
    const { edit, start, build } = await project(
      `sub later { "PROMISE" } my $ticks = 0; my $clock = async { $ticks++, cede while 1 };
      my $other = async { print JS::await(later(1, "first ")) }; print JS::await(later(40, "main ")); $clock->cancel;
      print "ticked " if $ticks; eval { JS::await(later(1, "fail")) }; print $@; JS::await(later(1, "never"))`,
      {
        "later.ts": `import { promised, type Value } from "perl2ts/runtime";
          export const later = (time: Value, value: Value): Value => promised(new Promise((resolve, reject) => {
            if (value !== "never") setTimeout(() => (value === "fail" ? reject(new Error("no")) : resolve(value)), Number(time));
          }));`,
      },
    );
    edit('sub("later", () =>', 'sub("later", (args) =>');
    edit('"PROMISE"', "later(args.get(0), args.get(1))");
    edit("const load", 'import { later as promiseLater } from "./later.js";\nconst load');
    edit("later(args.get", "promiseLater(args.get");
    expect(await build()).toEqual(succeeds(""));
    const { stdout, stderr, status } = await start();
    expect(stdout).toBe("first main ticked no at main.pl line 4.\n");
    expect(stderr).toContain("deadlock detected");
    expect(status).not.toBe(0);
  });

  test("TypeScript shares coroutines, channels and semaphores with Perl", async () => {
    const { start, build } = await project("1", {
      "host.ts": `import { Channel, Coroutine, Semaphore, die, method, type Value } from "perl2ts/runtime";
        const [numbers, gate] = [Channel.create<number>(1), Semaphore.create(0)];
        const producer = Coroutine.start(() => {
          method(gate.value, "down");
          for (const n of [1, 2, 3]) method(numbers.value, "put", n);
          method(numbers.value, "shutdown");
          return ["made", 3];
        });
        setTimeout(() => gate.up(), 5);
        const seen: Value[] = [];
        for await (const n of numbers) seen.push(n * 2);
        const stuck = Coroutine.start(() => method(gate.value, "down"));
        const failure = await Coroutine.start(() => die("broken\\n")).join().catch((error: Error) => error.message);
        stuck.cancel("stopped");
        console.log(JSON.stringify([seen, await producer.join(), await stuck.join(), failure, gate.tryDown()]));`,
    });
    expect(await build()).toEqual(succeeds(""));
    expect(await start("host")).toEqual(succeeds('[[2,4,6],["made",3],["stopped"],"broken\\n",false]\n'));
  });
});
