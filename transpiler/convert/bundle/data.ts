/** What a bundle takes along of `perl-files`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PERL_FILES, SOURCE_INDEX, sourceText, type SourceEntry } from "../../../runtime/internal.js";
import { withoutDocumentation } from "../../compile/modes.js";
import type { BundleFolder } from "./folder.js";
import { ASKS_FOR_ITS_PLACE } from "../data-files.js";
import type { OutputFolder } from "../output-folder.js";

/** TypeScript files, by why their Perl is wanted. */
export interface WantedSources {
  /** The Perl uses `$0` or `__FILE__`, so may read itself. With FindBin or `dirname(__FILE__)` it may read any copy. */
  readonly naming: Set<string>;
  /** The Perl is translated again if its `assumes` do not hold, as when modules load in another order. */
  readonly translatable: Set<string>;
}

export function copyPerlFiles(
  output: OutputFolder,
  { naming, translatable }: WantedSources,
  folder: BundleFolder,
): void {
  if (!output.has(SOURCE_INDEX)) return;
  const read = (name: string): Buffer => readFileSync(join(output.path, name));
  const index: { format: number; files: Record<string, SourceEntry> } = JSON.parse(read(SOURCE_INDEX).toString());
  const entries = Object.entries(index.files).filter(([, { copy }]) => copy === undefined || output.has(copy));
  const looksAround = entries.some(
    ([, { module, copy }]) =>
      naming.has(module) && copy !== undefined && ASKS_FOR_ITS_PLACE.test(withoutDocumentation(sourceText(read(copy)))),
  );
  const wanted = entries.filter(
    ([, { module, copy }]) => translatable.has(module) || (copy !== undefined && (looksAround || naming.has(module))),
  );
  if (wanted.length === 0) return;
  for (const name of looksAround ? [PERL_FILES] : wanted.flatMap(([, { copy }]) => copy ?? []))
    folder.copy(join(output.path, name), name);
  const files = wanted.map(([file, entry]): [string, SourceEntry] => {
    const moduleFingerprint = translatable.has(entry.module) ? undefined : entry.moduleFingerprint;
    return [file, { ...entry, original: entry.copy ?? entry.original, moduleFingerprint }];
  });
  folder.write(SOURCE_INDEX, `${JSON.stringify({ ...index, files: Object.fromEntries(files) })}\n`);
}
