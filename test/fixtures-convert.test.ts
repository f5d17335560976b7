import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { emittedFor } from "../scripts/golden.js";
import { expectRecorded, fixtures, skipIfLibraryIsMissing } from "./fixture-files.js";
import { convert, folderWith, node, tsc } from "./product.js";

const project = folderWith({ "package.json": '{ "type": "module" }', "node_modules/.keep": "" });
const problems = new Map<string, string>();
let built: Awaited<ReturnType<typeof tsc>>;

// Each area is converted in its own folder, where perl ran, so that messages name the files alike.
beforeAll(async () => {
  for (const area of new Set(fixtures.map((fixture) => fixture.area))) {
    const own = fixtures.filter((fixture) => fixture.area === area);
    const args = [...own.map(({ file }) => file), "-o", join(project, area)];
    problems.set(area, (await convert(args, { cwd: own[0].folder })).stderr);
  }
  cpSync(join(project, "core/tsconfig.json"), join(project, "tsconfig.json"));
  symlinkSync(resolve("."), join(project, "node_modules/perl2ts"));
  built = await tsc(project);
});

test("all converted fixtures pass tsc --strict", () => {
  expect(built).toMatchObject({ stdout: "", status: 0 });
});

test("no converted fixture evades the type checker", () => {
  for (const { area } of fixtures.filter((fixture, index) => fixture.area !== fixtures[index - 1]?.area)) {
    if (!existsSync(join(project, area))) continue;
    for (const name of readdirSync(join(project, area)).filter((each) => each.endsWith(".ts")))
      expect(readFileSync(join(project, area, name), "utf8"), name).not.toMatch(
        /(?:\w: |\bas )any *[,;)=[]|\/[/*]\s*@ts-/,
      );
  }
});

for (const { area, title, folder, file, name, stem } of fixtures) {
  test.concurrent(`convert ${title}`, async (context) => {
    const isWritten = existsSync(join(project, area, `${name}.ts`));
    const own = problems
      .get(area)!
      .split("\n")
      .filter((line) => line.startsWith(`${file}:`))
      .join("\n");
    if (!isWritten) skipIfLibraryIsMissing(context, own);
    expect(isWritten, own).toBe(true);
    // For an area that uses coroutines, `convert` has written the JavaScript itself.
    const script = [join(area, "dist"), join("dist", area)]
      .map((dist) => join(project, dist, `${name}.js`))
      .find(existsSync);
    expectRecorded(context, stem, await node([script!], { cwd: folder }));
  });
  if (!existsSync(`${stem}.ts`)) continue;
  test(`${title} is emitted as its golden file (refresh: npm run record -- --golden)`, () => {
    expect(emittedFor(`${stem}.pl`)).toBe(readFileSync(`${stem}.ts`, "utf8"));
  });
}
