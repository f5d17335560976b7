/** The folder of `build --bundle`. It is made beside the earlier one, and takes its place when it is whole. */
import * as fs from "node:fs";
import { dirname, join, normalize } from "node:path";
import type { OutputFolder } from "./output-folder.js";

const NAME = "bundle";
/** The list of its files, by which any other is known for the user's. */
const CONTENTS = ".perl2ts-bundle.json";

export class BundleFolder {
  readonly path: string;
  private readonly scratch: string;
  private readonly written = new Set<string>([CONTENTS]);

  /** Nothing may be written if this leaves a problem. */
  constructor(output: OutputFolder) {
    this.path = join(output.path, NAME);
    this.scratch = join(fs.realpathSync(output.path), `.${NAME}-${process.pid}`);
    const foreign = this.foreignFile();
    if (foreign === undefined) return;
    const remedy = "Move it away, since the whole folder is replaced.";
    output.complain(join(NAME, foreign), "foreign-file", "`build --bundle` did not write this file", remedy);
  }

  private earlierFiles(): Set<string> {
    try {
      return new Set<string>(JSON.parse(fs.readFileSync(join(this.path, CONTENTS), "utf8")).files.map(normalize));
    } catch {
      return new Set();
    }
  }

  private foreignFile(): string | undefined {
    const status = fs.lstatSync(this.path, { throwIfNoEntry: false });
    if (!status?.isDirectory()) return status && "";
    const own = this.earlierFiles();
    return fs
      .readdirSync(this.path, { recursive: true, encoding: "utf8" })
      .find((name) => !own.has(name) && !fs.lstatSync(join(this.path, name)).isDirectory());
  }

  /** Where a file lies until the folder is whole. */
  pathOf(name: string): string {
    return join(this.scratch, name);
  }

  write(name: string, content: string | Uint8Array, mode?: number): void {
    fs.mkdirSync(dirname(this.pathOf(name)), { recursive: true });
    fs.writeFileSync(this.pathOf(name), content, { mode });
    this.written.add(name.replaceAll("\\", "/"));
  }

  /** A file, or a folder with all that it holds. */
  copy(from: string, name: string): void {
    const status = fs.statSync(from);
    if (!status.isDirectory()) return this.write(name, fs.readFileSync(from), (status.mode & 0o777) | 0o200);
    fs.mkdirSync(this.pathOf(name), { recursive: true });
    for (const member of fs.readdirSync(from)) this.copy(join(from, member), join(name, member));
  }

  commit(): void {
    this.write(CONTENTS, `${JSON.stringify({ format: 1, files: [...this.written].toSorted() }, undefined, 2)}\n`);
    const earlier = fs.existsSync(this.path) ? `${this.scratch}-earlier` : undefined;
    if (earlier !== undefined) fs.renameSync(this.path, earlier);
    fs.renameSync(this.scratch, this.path);
    if (earlier !== undefined) fs.rmSync(earlier, { recursive: true, force: true });
  }

  discard(): void {
    fs.rmSync(this.scratch, { recursive: true, force: true });
  }
}
