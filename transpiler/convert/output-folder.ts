/** The folder that `convert` writes to, with its record of what it wrote. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { encodeUtf8 } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { fileProblem } from "./jobs.js";

export const RECORD = ".perl2ts.json";
const FORMAT = 1;

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

export function replaceFile(path: string, text: string | Buffer, mode?: number): void {
  const temporary = `${path}.${process.pid}.tmp`;
  fs.mkdirSync(dirname(path), { recursive: true });
  try {
    fs.writeFileSync(temporary, text, { mode });
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

export class OutputFolder {
  readonly problems: Diagnostic[] = [];
  readonly written: string[] = [];
  /** The files that any other may load by a computed name. Those of earlier conversions stay while they exist. */
  readonly indexed = new Set<string>();
  /** By package: the path from here to its C half in JavaScript. */
  readonly supplied = new Map<string, string>();
  /** For each converted file that names its `needs`: whether it can need the C library. */
  readonly native = new Map<string, boolean>();
  /** The `.pl` files that can be run, but that are there for others to require. */
  readonly libraries = new Set<string>();
  /** Whether the resumable pass writes its JavaScript. */
  isResumable = false;
  /** SHA-256, by path below the folder. */
  private readonly hashes = new Map<string, string>();

  /** Nothing may be written if this leaves a problem. */
  constructor(
    readonly path: string,
    readonly force: boolean,
  ) {
    if (fs.existsSync(path) && !fs.statSync(path).isDirectory())
      this.complain("", "unwritable-output", "It is not a folder", "Name a folder for the output.");
    else if (this.has(RECORD) && !this.readRecord() && !force)
      this.complain(
        RECORD,
        "unreadable-record",
        "It is damaged, or a later perl2ts wrote it",
        "Use --force to overwrite the folder's files, or convert into another folder.",
      );
  }

  private readRecord(): boolean {
    try {
      const record = JSON.parse(fs.readFileSync(join(this.path, RECORD), "utf8"));
      const { format, files, indexed, resumable, supplied = {}, native = {}, libraries = [] } = record;
      if (format !== FORMAT) return false;
      for (const [name, hash] of Object.entries(files)) if (this.has(name)) this.hashes.set(name, String(hash));
      for (const [name, path] of Object.entries(supplied)) this.supplied.set(name, String(path));
      for (const name of this.hashes.keys())
        if (Object.hasOwn(native, name)) this.native.set(name, native[name] !== false);
      for (const name of libraries) if (this.hashes.has(name)) this.libraries.add(name);
      this.isResumable = resumable === true;
      for (const name of indexed) if (this.hashes.has(name)) this.indexed.add(name);
      return true;
    } catch {
      return false;
    }
  }

  complain(name: string, code: string, cause: string, remedy: string): void {
    this.problems.push(fileProblem(encodeUtf8(join(this.path, name)), code, encodeUtf8(cause), remedy));
  }

  has(name: string): boolean {
    return fs.existsSync(join(this.path, name));
  }

  /** Whether `convert` wrote the file, and it has changed since. */
  isEdited(name: string): boolean {
    return this.hashes.has(name) && this.hashes.get(name) !== hashOf(fs.readFileSync(join(this.path, name)));
  }

  /** Reports a failure of the file system as a problem. */
  attempt(name: string, work: (path: string) => void): void {
    try {
      work(join(this.path, name));
    } catch (error) {
      const cause = `It cannot be written: ${error instanceof Error ? error.message : error}`;
      this.complain(name, "unwritable-output", cause, "Check the folder's permissions and the free space.");
    }
  }

  /** False if that left a problem. */
  write(name: string, text: string | Buffer, mode?: number): boolean {
    this.attempt(name, (path) => {
      const [wanted, recorded] = [hashOf(text), this.hashes.get(name)];
      const present = this.has(name) ? hashOf(fs.readFileSync(path)) : undefined;
      if (present !== undefined && present !== wanted && present !== recorded && !this.force) {
        const remedy = "Move it away, or use --force to overwrite it.";
        if (recorded === undefined)
          return this.complain(name, "foreign-file", "perl2ts did not write this file", remedy);
        return this.complain(name, "edited-file", "This file was edited after perl2ts wrote it", remedy);
      }
      if (present !== wanted) replaceFile(path, text, mode);
      this.hashes.set(name, wanted);
      this.written.push(name);
    });
    return this.written.at(-1) === name;
  }

  /** For what is made from the folder's own files, and that nobody edits. */
  writeBuilt(name: string, text: string): void {
    this.attempt(name, (path) => replaceFile(path, text));
  }

  /** For what people and programs may change: their version stays while ours is unchanged. */
  writeUnlessKept(name: string, content: string | Buffer, mode?: number): void {
    if (this.force || this.hashes.get(name) !== hashOf(content)) this.write(name, content, mode);
  }

  writeSettings(name: string, settings: object): void {
    this.writeUnlessKept(name, `${JSON.stringify(settings, undefined, 2)}\n`);
  }

  saveRecord(): void {
    const files = Object.fromEntries([...this.hashes.keys()].toSorted().map((name) => [name, this.hashes.get(name)]));
    const record = {
      format: FORMAT,
      files,
      indexed: [...this.indexed].toSorted(),
      resumable: this.isResumable,
      native: Object.fromEntries([...this.native].toSorted()),
      libraries: [...this.libraries].toSorted(),
      ...(this.supplied.size > 0 && { supplied: Object.fromEntries([...this.supplied].toSorted()) }),
    };
    this.attempt(RECORD, (path) => replaceFile(path, `${JSON.stringify(record, undefined, 2)}\n`));
  }
}
