/** The files that `convert` wrote, which `require` finds before it looks in `@INC`. */
import type { SiteTable } from "./site-table.js";
import type { Load, UnitDefinition } from "./unit.js";

export interface PerlFile extends UnitDefinition {
  /** The Perl file's name, as messages give it. */
  readonly file: string;
}

const convertedFiles = new Map<string, PerlFile>();

export interface PerlFileNames {
  readonly file: string;
  /** What `require` may call it, such as `Foo/Bar.pm`. */
  readonly paths?: readonly string[];
}

/** Makes a converted file known. Nothing in it runs until it is required, or run as the program. */
export function perlFile({ file, paths = [] }: PerlFileNames, load: Load, table: SiteTable): PerlFile {
  const converted = { file, load, table };
  for (const path of paths) convertedFiles.set(path, converted);
  return converted;
}

export function findConvertedFile(path: string): PerlFile | undefined {
  return convertedFiles.get(path) ?? convertedFiles.get(path.replace(/^(\.\/)+/, ""));
}
