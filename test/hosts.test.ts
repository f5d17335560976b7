/** Converted code in a worker thread, and the calendar of hosts without a C library. */
import fc from "fast-check";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { formatFields, localFields, localSeconds } from "../runtime/host/calendar.js";
import { formatWithoutC } from "../runtime/host/date-format.js";
import { fieldsInZone, secondsInZone } from "../runtime/host/dates.js";
import { COMMAND, convert, folderWith, node, succeeds } from "./product.js";

describe("a script in a worker thread", () => {
  const REFUSED = {
    TZ: 'local $ENV{TZ} = "Asia/Tokyo"; localtime',
    PATH: 'local $ENV{PATH} = "/nowhere"; system "true"',
    chdir: 'chdir "/"',
    fchdir: 'opendir my $root, "/"; chdir $root',
    umask: "umask 077",
    signal: "local $SIG{INT} = sub {}",
    alarm: "alarm 100",
    exec: 'exec "true"',
    reopen: 'open STDIN, "<", "/dev/null"',
  };
  const cwd = folderWith({
    "refused.pl": Object.entries(REFUSED)
      .map(([name, code]) => `eval { ${code} }; print "${name}: ", $@ =~ /worker/ ? "refused" : "went on $@", "\\n";`)
      .join("\n"),
    "works.pl": `open my $file, "<", "works.pl" or die; print fileno $file, "\\n";
      $ENV{WORD} = "child"; print \`echo \\$WORD\`; local $SIG{PIPE} = "IGNORE"; print defined umask, "\\n";
      system "true"; END { print "END\\n"; close STDOUT } exit 3;`,
    "host.mjs": `import { Worker } from "node:worker_threads";
      const before = process.cwd();
      process.once("SIGINT", () => console.log("the host keeps its signals"));
      new Worker(\`./out/dist/\${process.argv[2]}.js\`).on("exit", (status) => {
        console.log("status", status, process.cwd() === before);
        const waiting = setTimeout(() => {}, 60_000);
        process.once("SIGINT", () => clearTimeout(waiting)).kill(process.pid, "SIGINT");
      });`,
  });
  beforeAll(async () => {
    expect(await convert(["refused.pl", "works.pl", "-o", "out"], { cwd })).toMatchObject({ status: 0 });
    buildSync({ absWorkingDir: cwd, entryPoints: ["out/**/*.ts"], outdir: "out/dist", outbase: "out" });
  });

  test("leaves the process to its host", async () => {
    expect(await node(["host.mjs", "works"], { cwd })).toEqual(
      succeeds("3\nchild\n1\nEND\nstatus 3 true\nthe host keeps its signals\n"),
    );
  });

  test("dies of what would change the whole process", async () => {
    const lines = Object.keys(REFUSED).map((name) => `${name}: refused\n`);
    expect(await node(["host.mjs", "refused"], { cwd })).toEqual(
      succeeds(`${lines.join("")}status 0 true\nthe host keeps its signals\n`),
    );
  });
});

test("no other system is given Linux's constants", async () => {
  // koffi chooses its binary by the platform, so it is loaded first.
  const pretence = `require("node:module").createRequire(process.argv[1])("koffi");
    Object.defineProperty(process, "platform", { value: "darwin" });`;
  const cwd = folderWith({ "pretend.cjs": pretence });
  const source = 'print scalar localtime 86400 * 180, "\\n"; getpwuid 0';
  const result = await node(["-r", "./pretend.cjs", COMMAND, "run", "-e", source], { cwd });
  expect(result.stdout).toContain("1970");
  expect(result.stderr).toContain("getpwuid of the C library, which perl2ts can call only on Linux");
});

describe("the engine's calendar", () => {
  afterAll(() => vi.unstubAllEnvs());
  const PATTERN = [..."aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%Q", "-d", "_m", "0e", "^a", "#p", "10B", "5d", "Ey"]
    .map((conversion) => `%${conversion}`)
    .join("|");

  test.for(["UTC", "America/New_York", "Europe/Paris", "Australia/Sydney", "Asia/Kolkata", "Asia/Kathmandu"])(
    "agrees with the C library in %s",
    (zone, context) => {
      vi.stubEnv("TZ", zone);
      if (zone !== "UTC" && localFields(0)![2] === 0) context.skip("The system has no time zones");
      const agrees = (seconds: number) => {
        const fields = localFields(seconds)!;
        expect(fieldsInZone(seconds)).toEqual(fields);
        expect(secondsInZone(fields)).toBe(localSeconds(fields));
        expect(formatWithoutC(PATTERN, fields)).toBe(formatFields(PATTERN, fields));
      };
      // The examples are in the hours that come twice in autumn, and at the turn of a year.
      const examples: [number][] = [[1730611800], [1730615400], [1729989000], [1729992600], [1735603200]];
      fc.assert(fc.property(fc.integer({ min: 1e9, max: 1.75e9 }), agrees), { seed: 536, numRuns: 60, examples });
    },
  );

  test("refuses a zone that it does not know", () => {
    vi.stubEnv("TZ", "XXX-2");
    expect(() => fieldsInZone(0)).toThrow('The time zone "XXX-2" is unknown');
  });
});
