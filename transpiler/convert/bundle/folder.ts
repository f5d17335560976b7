/** The folder of `build --bundle`. It is made beside the earlier one, and takes its place when it is whole. */
import * as fs from "node:fs";
import { dirname, join, normalize } from "node:path";
import { hashOf, type OutputFolder } from "../output-folder.js";

const NAME = "bundle";
/** A hash of each of its files, by which the user's own files and edits are known. */
const CONTENTS = ".perl2ts-bundle.json";

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "ESRCH";
  }
}

export class BundleFolder {
  readonly path: string;
  private readonly scratch: string;
  private readonly written = new Map<string, string>();

  /** Nothing may be written if this leaves a problem. */
  constructor(output: OutputFolder) {
    this.path = join(output.path, NAME);
    this.scratch = join(fs.realpathSync(output.path), `.${NAME}-${process.pid}`);
    const remedy = "Move it away, since the whole folder is replaced.";
    const [hashes, status] = [this.earlierHashes(), fs.lstatSync(this.path, { throwIfNoEntry: false })];
    const names = status?.isDirectory()
      ? fs.readdirSync(this.path, { recursive: true, encoding: "utf8" })
      : status
        ? [""]
        : [];
    for (const name of names) {
      const path = join(this.path, name);
      if (name === CONTENTS || fs.lstatSync(path).isDirectory()) continue;
      if (!hashes.has(name))
        output.complain(join(NAME, name), "foreign-file", "`build --bundle` did not write this file", remedy);
      else if (hashes.get(name) !== hashOf(fs.readFileSync(path)))
        output.complain(
          join(NAME, name),
          "edited-file",
          "This file was changed after `build --bundle` wrote it",
          remedy,
        );
    }
  }

  private earlierHashes(): Map<string, string> {
    try {
      const { files }: { files: Record<string, string> } = JSON.parse(
        fs.readFileSync(join(this.path, CONTENTS), "utf8"),
      );
      return new Map(Object.entries(files).map(([name, hash]) => [normalize(name), hash]));
    } catch {
      return new Map();
    }
  }

  /** Where a file lies until the folder is whole. */
  pathOf(name: string): string {
    return join(this.scratch, name);
  }

  write(name: string, content: string | Uint8Array, mode?: number): void {
    fs.mkdirSync(dirname(this.pathOf(name)), { recursive: true });
    fs.writeFileSync(this.pathOf(name), content, { mode });
    this.written.set(name.replaceAll("\\", "/"), hashOf(content));
  }

  /** A file, or a folder with all that it holds. */
  copy(from: string, name: string): void {
    const status = fs.statSync(from);
    if (!status.isDirectory()) return this.write(name, fs.readFileSync(from), (status.mode & 0o777) | 0o200);
    fs.mkdirSync(this.pathOf(name), { recursive: true });
    for (const member of fs.readdirSync(from)) this.copy(join(from, member), join(name, member));
  }

  commit(): void {
    const files = Object.fromEntries([...this.written].toSorted());
    this.write(CONTENTS, `${JSON.stringify({ format: 1, files }, undefined, 2)}\n`);
    const earlier = fs.existsSync(this.path) ? `${this.scratch}-earlier` : undefined;
    if (earlier !== undefined) fs.renameSync(this.path, earlier);
    try {
      fs.renameSync(this.scratch, this.path);
    } catch (error) {
      if (earlier !== undefined) fs.renameSync(earlier, this.path);
      throw error;
    }
  }

  /** Removes what this build has left, and what builds that were interrupted have. */
  discard(): void {
    const home = dirname(this.scratch);
    for (const name of fs.readdirSync(home)) {
      const pid = Number(/^\.bundle-(\d+)(?:-earlier)?$/.exec(name)?.[1]);
      try {
        if (pid === process.pid || (pid > 0 && hasEnded(pid))) fs.rmSync(join(home, name), { recursive: true });
      } catch {
        // The next build tries again.
      }
    }
  }
}
