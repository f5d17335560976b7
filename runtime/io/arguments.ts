/** The handle `ARGV`, which reads the files in `@ARGV` in turn, and edits them in place under `$^I`. */
import { fail } from "../control/errors.js";
import { warnByDefault } from "../control/warnings.js";
import { errno } from "../host/c-library.js";
import {
  constants,
  copyFileSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  linkSync,
  process,
  renameSync,
  resolve,
  unlinkSync,
} from "../host/node.js";
import type { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { errorText, succeeds } from "../system/errno.js";
import { nodePath, systemBytes, type NodePath } from "../system/paths.js";
import { toText } from "../values/coerce.js";
import { workingDirectory } from "./files.js";
import type { Handle } from "./handle.js";
import { applyDefaultLayers } from "./layers.js";
import { ensureHandle } from "./lookup.js";
import { open } from "./open.js";
import { select, selectedGlob } from "./selection.js";
import { openPath } from "./sources.js";
import type { Stream } from "./stream.js";

export const argumentsGlob = mainGlob("ARGV");
const editedGlob = mainGlob("ARGVOUT");
const backupPattern = mainGlob("^I");

/** The output goes to a file beside the original, and takes its place only when it is whole. */
interface Edit {
  /** That of `ARGVOUT`. */
  readonly handle: Handle;
  readonly stream: Stream;
  readonly original: string;
  readonly draft: string;
  readonly backup: string | undefined;
}

/** By the `ARGV` handle that they belong to, since each `local *ARGV` has its own. */
const edits = new Map<Handle, Edit>();

/** The handles that are part way through `@ARGV`, each with the handle that was selected when it began. */
const underWay = new WeakMap<Handle, Glob>();

/** The backup is the original itself, with its times and its owner, where the file system has links. */
function keepAs(original: NodePath, backup: NodePath): void {
  if (existsSync(backup)) unlinkSync(backup);
  if (!succeeds(() => linkSync(original, backup))) copyFileSync(original, backup);
}

/** Puts the file that is being edited in place, or throws the new text away. */
function finishEdit(files: Handle, keep: boolean): void {
  const edit = edits.get(files);
  if (edit === undefined) return;
  edits.delete(files);
  const { handle, stream, original, draft, backup } = edit;
  const isOpen = handle.stream === stream;
  if (isOpen) handle.stream = undefined;
  const isWhole = isOpen ? stream.close() : stream.error === 0;
  const install = (): void => {
    if (backup !== undefined) keepAs(nodePath(original), nodePath(backup));
    renameSync(nodePath(draft), nodePath(original));
  };
  if (keep && isWhole && succeeds(install)) return;
  const cause = errorText(errno.number);
  succeeds(() => unlinkSync(nodePath(draft)));
  if (keep) fail(`Cannot complete in-place edit of ${original}: ${cause}`);
}

/** After `close`, which on `ARGVOUT` completes the edit. */
export function noteClosed(stream: Stream): void {
  for (const [files, edit] of edits) if (edit.stream === stream) finishEdit(files, true);
}

export function finishAllEdits(keep: boolean): void {
  for (const files of edits.keys()) finishEdit(files, keep);
}

function beginEdit(name: string, source: Stream, pattern: string): boolean {
  const stats = source.device.descriptor < 0 ? undefined : fstatSync(source.device.descriptor);
  if (!stats?.isFile()) {
    warnByDefault("inplace", `Can't do inplace edit: ${name} is not a regular file`);
    return false;
  }
  const directory = workingDirectory() ?? ".";
  const original = resolve(directory, name);
  const draft = `${original}.${process.pid}.new`;
  const stream = openPath(draft, constants.O_WRONLY | constants.O_CREAT | constants.O_EXCL, 0o600);
  if (stream === undefined) {
    warnByDefault("inplace", `Cannot make temp name: ${errorText(errno.number)}`);
    return false;
  }
  succeeds(() => fchownSync(stream.device.descriptor, stats.uid, stats.gid));
  fchmodSync(stream.device.descriptor, stats.mode & 0o7777);
  applyDefaultLayers(stream);
  const backup = resolve(directory, pattern.includes("*") ? pattern.split("*").join(name) : name + pattern);
  const handle = ensureHandle(editedGlob());
  handle.attach(stream);
  const edit = { handle, stream, original, draft, backup: backup === original ? undefined : backup };
  edits.set(ensureHandle(argumentsGlob()), edit);
  select(editedGlob());
  return true;
}

/** The first file, or standard input if there is none. */
export function startArguments(literally: boolean): Stream | undefined {
  const files = argumentsGlob();
  const handle = ensureHandle(files);
  if (underWay.has(handle)) return openNextArgument(literally);
  underWay.set(handle, selectedGlob());
  handle.lineNumber = 0;
  if (files.array.length > 0) return openNextArgument(literally);
  files.set("-");
  open(files, "-");
  return handle.stream;
}

/** With `literally`, a name is that of a file whatever it looks like. */
export function openNextArgument(literally: boolean): Stream | undefined {
  const files = argumentsGlob();
  const handle = ensureHandle(files);
  finishEdit(handle, true);
  while (files.array.length > 0) {
    const name = files.set(files.array.shift()).value;
    const pattern = backupPattern().value;
    if (literally || pattern !== undefined) open(files, "<", name);
    else open(files, name);
    const { stream } = handle;
    if (stream === undefined) warnByDefault("inplace", `Can't open ${toText(name)}: ${errorText(errno.number)}`);
    else if (pattern === undefined || beginEdit(systemBytes(name), stream, systemBytes(pattern))) return stream;
  }
  handle.closeImplicitly();
  finishEditing(handle);
  underWay.delete(handle);
  return undefined;
}

/** Once the last file is known to be at its end, output goes where it went before. */
export function finishEditing(files: Handle): void {
  finishEdit(files, true);
  if (selectedGlob() === editedGlob()) select(underWay.get(files));
}
