/** From the paths that the user gives to the files to convert, and their places in the output. */
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import { encodeUtf8, SOURCE_INDEX, sourceText } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { fileProblem, type Input } from "./jobs.js";
import { RECORD } from "./output-folder.js";

const SKIPPED_FOLDERS = /^(?:\..*|node_modules|blib)$/;

/** For a folder that a search comes across. The output of a conversion has copies of Perl files. */
export function isPassedOver(path: string, output: string | undefined): boolean {
  const isOutput =
    (output !== undefined && resolve(path) === resolve(output)) ||
    [RECORD, basename(SOURCE_INDEX)].some((name) => existsSync(join(path, name)));
  return isOutput || SKIPPED_FOLDERS.test(basename(path));
}

function startsAsPerl(path: string): boolean {
  const [descriptor, start] = [openSync(path, "r"), Buffer.alloc(200)];
  readSync(descriptor, start);
  closeSync(descriptor);
  return /^(?:\xef\xbb\xbf)?#!.*\bperl/.test(sourceText(start));
}

function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

/** The `-T` or `-t` of a `#!` line, and its offset. */
export function taintSwitchIn(text: string): { readonly flag: string; readonly start: number } | undefined {
  const found = /^(#!.*\bperl\S*(?:[ \t]+-\w+)*?[ \t]+)-[a-su-zA-HJ-LN-S]*([Tt])/.exec(text);
  return found === null ? undefined : { flag: `-${found[2]}`, start: found[1].length };
}

export function withoutEnding(path: string): string {
  return path.replace(/\.p[lm]$/, "");
}

export class Inputs {
  readonly files: Input[] = [];
  /** The folders from which the modules among the files are found, as bytes. */
  readonly roots = new Set<string>();
  /** The real paths of the folders that were given. */
  readonly folders: string[] = [];
  readonly problems: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  constructor(
    paths: readonly string[],
    private readonly include: readonly string[],
    private readonly output: string | undefined,
    /** The names to take from a folder, besides scripts without an ending. */
    private readonly endings: RegExp = /\.p[lm]$/,
  ) {
    for (const path of paths) this.visit(path, undefined);
  }

  /** `folder` is the one that the user gave, if the path was found in it. */
  private visit(path: string, folder: string | undefined): void {
    try {
      const found = statSync(path, { throwIfNoEntry: folder === undefined });
      if (found === undefined) return;
      const id = realpathSync.native(path);
      if (this.seen.has(id)) return;
      if (found.isDirectory()) return this.visitFolder(id, path, folder);
      const name = basename(path);
      const isPerl = found.isFile() && (this.endings.test(name) || (!name.includes(".") && startsAsPerl(path)));
      if (folder === undefined || isPerl) this.add(id, path, folder);
    } catch (error) {
      const cause = `It cannot be read: ${error instanceof Error ? error.message.replace(/^\w+: |, \w+ '.*/g, "") : error}`;
      this.problems.push(
        fileProblem(encodeUtf8(path), "unreadable-file", cause, "Check its name and its permissions."),
      );
    }
  }

  private visitFolder(id: string, path: string, folder: string | undefined): void {
    if (folder === undefined) this.folders.push(id);
    else if (isPassedOver(path, this.output)) return;
    this.seen.add(id);
    const before = this.seen.size;
    for (const name of readdirSync(path).toSorted()) this.visit(join(path, name), folder ?? path);
    if (folder !== undefined || (this.files.length > 0 && this.seen.size > before)) return;
    if (this.files.some((file) => file.id.startsWith(id + sep))) return;
    this.problems.push(
      fileProblem(
        encodeUtf8(path),
        "no-perl-files",
        "It has no Perl files",
        "Name a folder with .pl or .pm files, or the files themselves.",
      ),
    );
  }

  private add(id: string, path: string, folder: string | undefined): void {
    this.seen.add(id);
    const text = sourceText(readFileSync(path))
      .replace(/^\xef\xbb\xbf/, "")
      .replaceAll("\r\n", "\n");
    const file = encodeUtf8(path);
    if (path.endsWith(".pm")) {
      const name = this.moduleName(path, text, folder);
      const root = slashed(path).endsWith(name)
        ? path.slice(0, -name.length) || "."
        : resolve(path).slice(0, -name.length);
      this.roots.add(encodeUtf8(root.replace(/(?<=.)[/\\]$/, "")));
      this.files.push({ id, file, target: withoutEnding(name), paths: [encodeUtf8(name)], role: "module" });
      return;
    }
    const name = folder === undefined ? basename(path) : slashed(relative(folder, path));
    const code = text.replace(/^__(?:END|DATA)__\b.*/ms, "");
    const isLibrary =
      !path.endsWith(".t") && !text.startsWith("#!") && /^1;[ \t]*(?:#.*)?$/.test(code.trimEnd().split("\n").at(-1)!);
    const paths = isLibrary ? [...new Set([name, name.replace(/^lib\//, "")])].map(encodeUtf8) : [];
    this.files.push({ id, file, target: withoutEnding(name), paths, role: isLibrary ? "library" : "script" });
  }

  /** The path that `require` knows it by: that of a package in it, else its path below a library folder. */
  private moduleName(path: string, text: string, folder: string | undefined): string {
    const full = slashed(resolve(path));
    const declared = [...text.matchAll(/^\s*package\s+(?:#.*\s*)?([\w:]+)/gm)]
      .map(([, name]) => `${name.replaceAll("::", "/")}.pm`)
      .find((name) => full.endsWith(`/${name}`));
    if (declared !== undefined) return declared;
    const root = [...this.include, folder ?? "lib"].find((each) => full.startsWith(`${slashed(resolve(each))}/`));
    return root === undefined ? basename(path) : slashed(relative(root, path)).replace(/^lib\//, "");
  }
}
