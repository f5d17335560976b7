/** The playground, and a bundle of a converted module, in a real browser. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { build, preview, type PreviewServer } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasChromium, launchChromium } from "./browser-harness.js";
import { convert, folderWith } from "./product.js";

let browser: Browser;
beforeAll(async () => {
  if (hasChromium) browser = await launchChromium();
});
afterAll(() => browser?.close());

describe.skipIf(!hasChromium)("the playground", () => {
  let server: PreviewServer;
  let page: Page;
  const button = (name: string) => page.getByRole("button", { name });
  const textOf = (selector: string) => page.locator(selector).textContent();
  const ended = () => page.locator("#stop:disabled").waitFor();
  const type = (source: string) => page.getByRole("textbox", { name: "Perl" }).fill(source);
  const start = (source: string) => type(source).then(() => page.keyboard.press("Control+Enter"));
  const outputOf = (source: string) =>
    start(source)
      .then(ended)
      .then(() => textOf("#output"));

  beforeAll(async () => {
    const settings = { root: "playground", logLevel: "error", build: { outDir: folderWith(), minify: false } } as const;
    await build(settings);
    server = await preview({ ...settings, preview: { port: 0 } });
    page = await browser.newPage();
    page.setDefaultTimeout(100_000);
    await page.goto(server.resolvedUrls!.local[0]);
  });
  afterAll(() => server?.close());

  test("is served on the loopback alone", () => {
    expect(server.httpServer.address()).toMatchObject({ address: "127.0.0.1" });
  });

  test.each([
    ["Coro", "coro", 'use("Coro")'],
    ["Scope::Upper", "scope-upper", 'use("Scope::Upper"'],
    ["local", "local", "local(indent"],
    ["Objects and DESTROY", "destroy", "bless("],
    ["Patterns and sorting", "words", "readline("],
  ])("converts and runs the example %s", async (title, name, typeScript) => {
    await page.getByLabel("Example").selectOption(title);
    await ended();
    expect(await textOf("#output")).toBe(readFileSync(`playground/examples/${name}.out`, "utf8"));
    expect(await textOf("#status")).toBe("Finished");
    expect(await textOf("#typescript")).toContain(typeScript);
  });

  test("coroutines sleep, and none runs after the program's end", async () => {
    const source = `use Coro; use Coro::AnyEvent;
      my @threads = map { my $n = $_; async { Coro::AnyEvent::sleep $n / 20; print $n } } 2, 1, 3;
      $threads[0]->join; END { print "end" } exit 3;`;
    expect(await outputOf(source)).toBe("12end");
    expect(await textOf("#status")).toBe("Ended with status 3");
  });

  test("marks an error as it is typed, and one of run time after a run", async () => {
    await type('use strict;\nprint "é" . $missing;');
    expect(await textOf(".cm-lintRange-error")).toBe("$missing");
    expect(await textOf("#problems")).toContain('Line 2: Global symbol "$missing"');
    await outputOf('print 1;\n  die "stop";');
    expect(await textOf("#problems")).toBe("Line 2: stop");
  });

  test("shows markup as text", async () => {
    expect(await outputOf('$| = 1; print "<b>é</b>"; die "<i>x</i>"')).toBe("<b>é</b><i>x</i> at main.pl line 1.\n");
    expect(await page.locator("main b, main i").count()).toBe(0);
  });

  test("cuts off a flood, and stops an endless loop", async () => {
    await start('$| = 1; print "x" while 1');
    await page.getByText("The rest of the output is not shown").waitFor();
    await button("Stop").click();
    expect(await textOf("#status")).toBe("Stopped");
    expect(await outputOf('print "again"')).toBe("again");
  });

  test("a shared program waits until it is asked to run", async () => {
    await type('BEGIN { print "begun " } print "é"');
    await button("Share").click();
    await page.waitForURL(/#perl=/);
    await page.reload();
    await page.getByRole("alert").waitFor();
    expect(await textOf("#perl .cm-content")).toBe('BEGIN { print "begun " } print "é"');
    expect([await textOf("#output"), await textOf("#typescript .cm-content"), await textOf("#status")]).toEqual([
      "",
      "",
      "",
    ]);
    await button("Run").click();
    await ended();
    expect(await textOf("#output")).toBe("begun é");
  });

  test.each([
    ["damaged", "AAAA"],
    ["too long", deflateSync(Buffer.alloc(5_000_000, "#")).toString("base64url")],
  ])("says so if a link is %s", async (_, packed) => {
    await outputOf("print 1");
    await page.goto(`${server.resolvedUrls!.local[0]}#perl=${packed}`);
    await page.getByText("This link is damaged, or its program is too long").waitFor();
    expect(await textOf("#perl .cm-content")).toBe("print 1");
  });
});

test.skipIf(!hasChromium)("a bundle of a converted module runs in a page", async () => {
  const cwd = folderWith({
    "Clock.pm": `package Clock;
      use strict; use warnings; use POSIX qw(strftime); use List::Util qw(sum);
      sub report {
          print "sum ", sum(@_), "\\nh\\xc3"; print "\\xa9\\n"; warn "careful\\n";
          open my $memory, "<", \\"a\\nb\\n" or die; print scalar(<$memory>);
          local $ENV{TZ} = "America/New_York";
          print strftime("%F %T %Z\\n", localtime 1720000000);
          for my $work (sub { open my $file, "<", "data.txt" }, sub { system "ls" }, sub { <STDIN> }, sub { alarm 1 }) {
              eval { $work->() }; print $@ =~ s/ at .*//r;
          }
          print "no newline";
          return time > 1.7e9 ? "ticking" : "stopped";
      }
      1;`,
    "entry.ts": 'import Clock from "./out/Clock.js"; console.log(Clock.report(1, 2, 3));',
  });
  expect(await convert(["Clock.pm", "-o", "out"], { cwd })).toMatchObject({ status: 0 });
  const bundled = buildSync({ entryPoints: [join(cwd, "entry.ts")], bundle: true, format: "esm", write: false });
  const page = await browser.newPage();
  const lines: string[] = [];
  page.on("console", (message) => lines.push(`${message.type()}: ${message.text()}`));
  page.on("pageerror", (error) => lines.push(error.message));
  await page.addScriptTag({ content: bundled.outputFiles[0].text, type: "module" });
  const lack = "needs an operating system, and a browser has none";
  await expect
    .poll(() => lines, { timeout: 30_000 })
    .toEqual([
      "log: sum 6",
      "log: hé",
      "error: careful",
      "log: a",
      "log: 2024-07-03 05:46:40 EDT",
      `log: Opening the file "data.txt" ${lack}`,
      `log: Running a program ${lack}`,
      `log: Reading STDIN ${lack}`,
      `log: alarm ${lack}`,
      "log: ticking",
      "log: no newline",
    ]);
});
