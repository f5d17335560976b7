/**
 * Where the Perl file behind a converted one is now. `$0`, `__FILE__` and `%INC` must name a real file, since programs
 * read it and look beside it. `convert` leaves a copy for when the original is gone. Names are bytes.
 */
import { dirname, existsSync, fileURLToPath, join, readFileSync, resolve, statSync } from "../host/node.js";
import { nodePath } from "../system/paths.js";
import { encodeUtf8 } from "../values/utf8.js";
import { fingerprint } from "./built-files.js";
import type { PerlFileNames } from "./converted-files.js";
import { isSameFile, sourceText } from "./source-files.js";

/** Below the output folder. */
export const PERL_FILES = "perl-files";
export const SOURCE_INDEX = `${PERL_FILES}/perl2ts-sources.json`;

/** The index has one for each file, by its name. Paths are text, and start from the output folder. */
export interface SourceEntry {
  readonly original: string;
  /** The files of perl's own library have none. */
  readonly copy?: string;
  readonly fingerprint: number;
  /** The TypeScript file, and the fingerprint of what `convert` wrote there, unless a bundle was made of just that. */
  readonly module: string;
  readonly moduleFingerprint?: number;
  /** The offsets of the declarations of its static variables. */
  readonly statics: readonly number[];
}

/** By output folder. */
const indexes = new Map<string, Readonly<Record<string, SourceEntry | undefined>>>();

function unlessItFails<Outcome>(work: () => Outcome): Outcome | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The output folder is above the module, wherever that was built to, and within its package. */
function entryFor({ file, url }: PerlFileNames): [root: string, entry: SourceEntry] | undefined {
  let root = dirname(fileURLToPath(url!));
  for (; !existsSync(join(root, SOURCE_INDEX)); root = dirname(root))
    if (root === dirname(root) || existsSync(join(root, "package.json"))) return undefined;
  if (!indexes.has(root)) indexes.set(root, JSON.parse(readFileSync(join(root, SOURCE_INDEX), "utf8")).files);
  const entry = indexes.get(root)![file];
  return entry && [root, entry];
}

/** The name that `convert` was given, if that leads to the file from here; else the original's path, else the copy's. */
export function presentName(names: PerlFileNames): string {
  const { file, size, url } = names;
  if (url === undefined || size === undefined) return file;
  const given = unlessItFails(() => statSync(nodePath(file), { throwIfNoEntry: false }));
  const found = given?.size === size ? undefined : unlessItFails(() => entryFor(names));
  if (found === undefined) return file;
  const [root, { original, copy = original }] = found;
  const path = [original, copy].map((each) => resolve(root, each)).find(existsSync);
  return path === undefined || isSameFile(file, encodeUtf8(path)) ? file : encodeUtf8(path);
}

export function wasConvertedFrom(names: PerlFileNames, text: string): boolean {
  return unlessItFails(() => entryFor(names))?.[1].fingerprint === fingerprint(text);
}

/** The text that the file was converted from, unless that is lost, or the TypeScript has been edited since. */
export function uneditedSource(names: PerlFileNames): { text: string; statics: readonly number[] } | undefined {
  return unlessItFails(() => {
    const [root, entry] = entryFor(names)!;
    const text = sourceText(readFileSync(resolve(root, entry.copy ?? entry.original)));
    const isUnedited =
      entry.moduleFingerprint === undefined ||
      fingerprint(readFileSync(join(root, entry.module), "utf8")) === entry.moduleFingerprint;
    return isUnedited && fingerprint(text) === entry.fingerprint ? { text, statics: entry.statics } : undefined;
  });
}
