import { test } from "vitest";
import { expectRecorded, fixtures } from "./fixture-files.js";
import { run } from "./product.js";

// Loading Scope::Upper makes code keep its contexts without its names.
for (const flag of ["--resumable", "--reflective", "-MScope::Upper"]) {
  for (const { title, folder, file, stem } of fixtures) {
    test.concurrent(`run ${flag} ${title}`, async (context) =>
      expectRecorded(context, stem, await run([flag, file], { cwd: folder })),
    );
  }
}
