/** What a bundle takes along of `perl-files`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PERL_FILES, SOURCE_INDEX, sourceText, type SourceEntry } from "../../runtime/internal.js";
import { withoutDocumentation } from "../compile/modes.js";
import type { BundleFolder } from "./bundle-folder.js";
import { ASKS_FOR_ITS_PLACE } from "./data-files.js";
import type { OutputFolder } from "./output-folder.js";

/**
 * `naming` has the TypeScript files whose Perl uses its own name, and so may read itself. If one of them looks around
 * from there, it may want any of the copies.
 */
export function copyPerlFiles(output: OutputFolder, naming: ReadonlySet<string>, folder: BundleFolder): void {
  if (naming.size === 0 || !output.has(SOURCE_INDEX)) return;
  const read = (name: string): Buffer => readFileSync(join(output.path, name));
  const index: { format: number; files: Record<string, SourceEntry> } = JSON.parse(read(SOURCE_INDEX).toString());
  const copied = Object.entries(index.files).flatMap(([file, { copy, ...entry }]) =>
    copy !== undefined && output.has(copy) ? [[file, { ...entry, original: copy, copy }] as const] : [],
  );
  const own = copied.filter(([, { module }]) => naming.has(module));
  if (own.length === 0) return;
  const looksAround = own.some(([, { copy }]) => ASKS_FOR_ITS_PLACE.test(withoutDocumentation(sourceText(read(copy)))));
  for (const name of looksAround ? [PERL_FILES] : own.map(([, { copy }]) => copy))
    folder.copy(join(output.path, name), name);
  const files = Object.fromEntries(looksAround ? copied : own);
  folder.write(SOURCE_INDEX, `${JSON.stringify({ ...index, files })}\n`);
}
