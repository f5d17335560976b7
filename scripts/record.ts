/**
 * `npm run record -- FILE...` records NAME.out, and NAME.status unless it is 0, from real perl.
 * `npm run record -- --golden [FILE...]` writes NAME.ts, for those files or for all that have one.
 */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { emittedFor } from "./golden.js";

function recordOutput(fixture: string): void {
  const { status, stdout, error } = spawnSync("perl", [basename(fixture)], {
    cwd: dirname(fixture),
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 60_000,
  });
  if (status === null) throw new Error(`perl did not finish ${fixture}: ${error?.message ?? "a signal ended it"}`);
  writeFileSync(fixture.replace(/pl$/, "out"), stdout);
  if (status === 0) rmSync(fixture.replace(/pl$/, "status"), { force: true });
  else writeFileSync(fixture.replace(/pl$/, "status"), `${status}\n`);
}

function withGoldenFiles(): string[] {
  const names = readdirSync("fixtures", { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => name.endsWith(".ts")).map((name) => join("fixtures", name.replace(/ts$/, "pl")));
  // What a release wrote has no Perl beside it, and stays as it is.
  return files.filter((file) => existsSync(file));
}

try {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { golden: { type: "boolean" } } });
  if (!values.golden && positionals.length === 0) throw new Error("Usage: npm run record -- [--golden] FILE.pl...");
  const named = positionals.map((path) => resolve(process.env.INIT_CWD ?? ".", path));
  for (const fixture of named.length > 0 ? named : withGoldenFiles()) {
    if (!fixture.endsWith(".pl") || !existsSync(fixture)) throw new Error(`${fixture} is not a .pl file`);
    if (values.golden) writeFileSync(fixture.replace(/pl$/, "ts"), emittedFor(fixture));
    else recordOutput(fixture);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
