/** The copies of Perl files and of their data that a converted program falls back on, laid out as the originals are. */
import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import * as perl from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { contentsOf, dataOf, isWithin } from "./data-files.js";
import { fileProblem, textOfBytes } from "./jobs.js";
import { withoutDocumentation } from "../compile/modes.js";
import type { OutputFolder } from "./output-folder.js";

const FORMAT = 1;
const USE_OF_NAME = /__FILE__|\$0\b|\$INC\{|\b(?:PROGRAM_NAME|DATA|FindBin|curfile|lib::relative|pod2usage)\b/;

export interface ConvertedFile {
  /** Its real path, unless a hook made it. */
  readonly id: string;
  readonly file: string;
  readonly module: string;
  readonly moduleText: string;
  readonly statics: readonly number[];
}

/** The current folder if it holds them all, so that one conversion after another keeps to one layout. */
function rootOf(paths: readonly string[]): string {
  const holdsAll = (folder: string): boolean => paths.every((path) => isWithin(folder, dirname(path)));
  let root = holdsAll(realpathSync(".")) ? realpathSync(".") : dirname(paths[0]);
  while (!holdsAll(root) && root !== dirname(root)) root = dirname(root);
  return root;
}

export class PerlFiles {
  readonly warnings: Diagnostic[] = [];
  /** The copies of other files than those that were converted, below the output folder. */
  readonly data: string[] = [];
  private readonly files: (ConvertedFile & { readonly text: string })[] = [];
  private readonly library: string[];

  /** `folders` are those that the user gave. */
  constructor(
    private readonly output: OutputFolder,
    library: readonly string[],
    private readonly folders: readonly string[],
  ) {
    this.library = library.map(textOfBytes).flatMap((folder) => (existsSync(folder) ? realpathSync(folder) : []));
  }

  sizeOf(id: string): number | undefined {
    return existsSync(id) && statSync(id).isFile() ? statSync(id).size : undefined;
  }

  /** Whether the file's code may look at its own name, or have a module do so. */
  usesName(id: string): boolean {
    return this.sizeOf(id) !== undefined && USE_OF_NAME.test(withoutDocumentation(perl.sourceText(readFileSync(id))));
  }

  add(file: ConvertedFile): void {
    if (this.sizeOf(file.id) !== undefined) this.files.push({ ...file, text: perl.sourceText(readFileSync(file.id)) });
  }

  private isGiven(path: string): boolean {
    return this.folders.some((folder) => isWithin(folder, path));
  }

  private warn(path: string, cause: string): [] {
    const remedy = `If the program needs it once its source is gone, copy it into ${join(this.output.path, perl.PERL_FILES)}.`;
    this.warnings.push(fileProblem(perl.encodeUtf8(path), "data-not-copied", perl.encodeUtf8(cause), remedy));
    return [];
  }

  private attempt(path: string, list: () => string[]): string[] {
    try {
      return list();
    } catch (error) {
      return this.warn(
        path,
        `It may be data of the program, but cannot be read: ${error instanceof Error ? error.message : error}`,
      );
    }
  }

  private dataBeside(id: string, text: string): string[] {
    const takesNeighbours = this.isGiven(id) || (id.endsWith(".pm") && !isWithin(dirname(id), realpathSync(".")));
    return this.attempt(id, () => dataOf(id, text, takesNeighbours));
  }

  private copy(path: string, name: string): [] {
    const status = statSync(path);
    if (status.isDirectory()) this.output.attempt(name, (target) => void mkdirSync(target, { recursive: true }));
    else if (/\.[cm]?tsx?$/.test(name)) this.warn(path, "It may be data of the program, but tsc would compile a copy");
    else this.output.writeUnlessKept(name, readFileSync(path), (status.mode & 0o777) | 0o200);
    return [];
  }

  private earlierEntries(): Record<string, perl.SourceEntry> {
    try {
      return JSON.parse(readFileSync(join(this.output.path, perl.SOURCE_INDEX), "utf8")).files ?? {};
    } catch {
      return {};
    }
  }

  write(): void {
    const { output } = this;
    if (this.files.length === 0 || output.written.length === 0) return;
    const own = this.files.filter(({ id }) => !this.library.some((folder) => isWithin(folder, id)));
    const data = [...new Set(own.flatMap(({ id, text }) => this.dataBeside(id, text)))].flatMap((path) =>
      this.attempt(
        path,
        () =>
          contentsOf(path, output.path) ?? this.warn(path, "It may be data of the program, but is too large to copy"),
      ),
    );
    const paths = new Set([...own.map(({ id }) => id), ...data]);
    const [root, home] = [rootOf([...paths]), realpathSync(output.path)];
    const slashed = (path: string): string => path.replaceAll(sep, "/");
    const copyOf = (path: string): string => slashed(join(perl.PERL_FILES, relative(root, path)));
    for (const path of paths) this.attempt(path, () => this.copy(path, copyOf(path)));
    const converted = new Set(own.map(({ id }) => id));
    for (const path of paths) if (!converted.has(path) && this.sizeOf(path) !== undefined) this.data.push(copyOf(path));
    const [entries, written] = [this.earlierEntries(), new Set(output.written)];
    for (const { id, file, text, module, moduleText, statics } of this.files) {
      if (!written.has(module)) continue;
      const places = paths.has(id) ? { original: slashed(relative(home, id)), copy: copyOf(id) } : { original: id };
      const [fingerprint, moduleFingerprint] = [text, moduleText].map(perl.fingerprint);
      entries[file] = { ...places, fingerprint, module, moduleFingerprint, statics };
    }
    const lines = Object.keys(entries)
      .toSorted()
      .map((file) => `${JSON.stringify(file)}: ${JSON.stringify(entries[file])}`);
    output.writeBuilt(perl.SOURCE_INDEX, `{ "format": ${FORMAT}, "files": {\n${lines.join(",\n")}\n} }\n`);
  }
}
