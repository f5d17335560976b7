/** The fixtures, and what perl recorded for them. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, type TestContext } from "vitest";
import { hasLibrary, type node } from "./product.js";

export const fixtures = readdirSync("fixtures").flatMap((area) =>
  readdirSync(join("fixtures", area))
    .filter((file) => file.endsWith(".pl"))
    .map((file) => {
      const [folder, name] = [resolve("fixtures", area), file.slice(0, -3)];
      return { area, folder, file, name, title: `${area}/${name}`, stem: join(folder, name) };
    }),
);

export function skipIfLibraryIsMissing(context: TestContext, messages: string) {
  const missing = /Can't locate (\S+) in @INC/.exec(messages)?.[1];
  if (hasLibrary || missing === undefined) return;
  console.warn(`Skipped ${context.task.name}: it needs ${missing} from the library of perl 5.36`);
  context.skip();
}

export function expectRecorded(context: TestContext, stem: string, result: Awaited<ReturnType<typeof node>>) {
  const stdout = readFileSync(`${stem}.out`, "latin1");
  const status = existsSync(`${stem}.status`) ? Number(readFileSync(`${stem}.status`, "utf8")) : 0;
  if (result.stdout !== stdout || result.status !== status)
    skipIfLibraryIsMissing(context, result.stderr + result.stdout);
  expect(result.stdout, result.stderr).toBe(stdout);
  expect(result.status, result.stderr).toBe(status);
}
