import { test } from "vitest";
import { expectRecorded, fixtures } from "./fixture-files.js";
import { run } from "./product.js";

for (const flag of ["--resumable", "--reflective"]) {
  for (const { title, folder, file, stem } of fixtures) {
    test.concurrent(`run ${flag} ${title}`, async (context) =>
      expectRecorded(context, stem, await run([flag, file], { cwd: folder })),
    );
  }
}
