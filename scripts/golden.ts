/** The TypeScript that a fixture converts to. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../dist/perl2ts.cjs", import.meta.url));

/** With no perl on the path, so that the text is the same on every machine. */
export function emittedFor(fixture: string): string {
  const output = mkdtempSync(join(tmpdir(), "perl2ts-"));
  try {
    const args = [COMMAND, "convert", basename(fixture), "-o", output];
    const { status, stderr } = spawnSync(process.execPath, args, {
      cwd: dirname(fixture),
      env: { PATH: "" },
      encoding: "utf8",
    });
    if (status !== 0) throw new Error(`${fixture} does not convert without perl's library:\n${stderr}`);
    return readFileSync(join(output, `${basename(fixture, ".pl")}.ts`), "utf8");
  } finally {
    rmSync(output, { recursive: true });
  }
}
