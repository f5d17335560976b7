import { test } from "vitest";
import { expectRecorded, fixtures } from "./fixture-files.js";
import { run } from "./product.js";

for (const { title, folder, file, stem } of fixtures) {
  test.concurrent(`run ${title}`, async (context) => expectRecorded(context, stem, await run([file], { cwd: folder })));
}
