/** What only a parent process can see: signals from outside, and what a program inherits. */
import { spawn } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMAND, convert, folderWith, run, succeeds, tsc } from "./product.js";

const env = { ...process.env, PERL2TS_CACHE: join(folderWith(), "cache"), NODE_OPTIONS: "--inspect-port=0" };

/** Starts a process, and sends it the next signal each time that it writes a line "ready". */
function signalled(command: string[], ...signals: NodeJS.Signals[]) {
  const child = spawn(command[0], command.slice(1), { env, timeout: 100_000, killSignal: "SIGKILL" });
  const output = { stdout: "", stderr: "" };
  let sent = 0;
  child.stderr.setEncoding("latin1").on("data", (text) => (output.stderr += text));
  child.stdout.setEncoding("latin1").on("data", (text) => {
    output.stdout += text;
    while (sent < output.stdout.split("ready\n").length - 1) child.kill(signals[sent++]);
  });
  return new Promise((done) =>
    child.on("close", (status, signal) =>
      done({ ...output, stdout: output.stdout.replaceAll("ready\n", ""), status: status ?? signal }),
    ),
  );
}

const perl = (code: string) => [process.execPath, COMMAND, "run", "-e", `$| = 1; ${code}`];
const shell = (line: string, command: string[]) => ["sh", "-c", line, "sh", ...command];
const killedBy = (status: string) => ({ status, stdout: "", stderr: "" });

describe.concurrent("a signal from outside", () => {
  const waits = {
    "a busy loop": "1 while 1",
    "an empty loop": "while (1) {}",
    "a loop over a range": "my $n; $n++ for 1 .. 1e14",
    "a read": "<STDIN>",
    "a wait of coroutines": "use Coro; use Coro::AnyEvent; Coro::AnyEvent::sleep(1000)",
  };
  for (const [name, wait] of Object.entries(waits)) {
    test(`ends ${name}, and the END blocks run`, async () => {
      const code = `$SIG{TERM} = sub { exit 3 }; END { print "end\\n" } print "ready\\n"; ${wait}`;
      expect(await signalled(perl(code), "SIGTERM")).toEqual({ status: 3, stdout: "end\n", stderr: "" });
    });
  }

  test("ends a write to a full pipe", async () => {
    const code = `pipe R, W; $SIG{HUP} = sub { die "hup\\n" }; eval { print "ready\\n"; print W "x" x 5000 while 1 };
      print $@; $SIG{PIPE} = "IGNORE"; no warnings; close R; close W`;
    expect(await signalled(perl(code), "SIGHUP")).toEqual(succeeds("hup\n"));
  });

  test.for(["SIGTERM", "SIGINT", "SIGHUP", "SIGUSR1"] as const)("%s ends a program without a handler", async (name) => {
    const code = `END { print "end\\n" } { local $SIG{${name.slice(3)}} = sub {} } print "ready\\n"; sleep`;
    expect(await signalled(perl(code), name)).toEqual(killedBy(name));
  });

  test("USR1 opens no debugger", async () => {
    expect(await signalled(perl('print "ready\\n"; 1 while 1'), "SIGUSR1")).toEqual(killedBy("SIGUSR1"));
  });
});

describe.concurrent("a program inherits", () => {
  test.runIf(process.arch === "x64")("a signal that its parent ignored", async () => {
    const command = perl('$SIG{TERM} = sub { exit }; print "$SIG{HUP}\\nready\\nready\\n"; sleep while 1');
    const outcome = await signalled(shell('trap "" HUP; exec "$@"', command), "SIGHUP", "SIGTERM");
    expect(outcome).toEqual(succeeds("IGNORE\n"));
  });

  test("any signal that a Perl parent ignored", async () => {
    const child = 'print "@SIG{qw(INT TERM PIPE)}", grep /IGNORE/, keys %ENV';
    const outcome = await run(["-e", `$SIG{$_} = "IGNORE" for qw(INT TERM PIPE); system $^X, "-e", q{${child}}`]);
    expect(outcome).toEqual(succeeds("IGNORE IGNORE IGNORE"));
  });

  test("descriptors, and passes them on", async () => {
    const command = perl('open F, "</dev/null"; print fileno F, "\\n"; system "echo one >&3"; exec "echo two >&7"');
    expect(await signalled(shell('exec "$@" 3>&1 7>&1', command))).toEqual(succeeds("4\none\ntwo\n"));
  });

  test("both ends of a pipe", async () => {
    const child = 'open W, ">&=$ARGV[1]" or die $!; syswrite W, "through"; system "head -c 7 <&$ARGV[0]"';
    const parent = `$^F = 9; pipe R, W; system $^X, "-e", q{${child}}, fileno R, fileno W`;
    expect(await run(["-e", parent])).toEqual(succeeds("through"));
  });

  test("the bytes of its environment, and passes them on", async () => {
    const command = perl('print $ENV{V}, $ENV{"N\\xe9"}; system "printenv", "V", "N\\xe9"');
    const line = String.raw`exec env "$(printf 'V=\351')" "$(printf 'N\351=1')" "$@"`;
    expect(await signalled(shell(line, command))).toEqual(succeeds("\xe91\xe9\n1\n"));
  });
});

test.concurrent("output that cannot be flushed at the end is reported", async () => {
  const outcome = await signalled(shell('exec "$@" >/dev/full', perl('$| = 0; print "data"')));
  expect(outcome).toEqual({ status: 1, stdout: "", stderr: "Unable to flush stdout: No space left on device\n" });
});

describe("converted code", () => {
  const project = folderWith({
    "package.json": '{ "type": "module" }',
    "node_modules/.keep": "",
    "script.pl": '$| = 1; print "ready\\n"; 1 while 1',
    "Job.pm": `package Job; $SIG{TERM} = sub { print "the module's\\n" }; $SIG{HUP} = "IGNORE";
      sub limited { local $SIG{ALRM} = sub { die "late\\n" }; eval { alarm 1; 1 while 1 }; return $@ } 1;`,
    "host.mjs": `import { limited } from "./out/dist/Job.js";
      process.on("SIGUSR2", () => console.log("the host's\\nready"));
      console.log(limited() + "ready");
      setInterval(() => {}, 1000);`,
  });
  beforeAll(async () => {
    symlinkSync(resolve("."), join(project, "node_modules/perl2ts"));
    await convert(["script.pl", "Job.pm", "-o", "out"], { cwd: project });
    await tsc(join(project, "out"));
  });

  test("USR1 opens no debugger in a script", async () => {
    const command = [process.execPath, join(project, "out/dist/script.js")];
    expect(await signalled(command, "SIGUSR1")).toEqual(killedBy("SIGUSR1"));
  });

  test.for(["SIGTERM", "SIGHUP"] as const)("a host keeps %s, and a module's alarm works", async (name) => {
    const outcome = await signalled([process.execPath, join(project, "host.mjs")], "SIGUSR2", name);
    expect(outcome).toEqual({ status: name, stdout: "late\nthe host's\n", stderr: "" });
  });
});
