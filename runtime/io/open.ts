/** `open`, `sysopen`, `pipe`, `close` and `binmode`. */
import { fail, failUnsupported } from "../control/errors.js";
import { method } from "../control/method-call.js";
import { warnIf } from "../control/warnings.js";
import { constants } from "../host/node.js";
import { GlobValue } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { createPipe, numberFor, setInheritable } from "../system/descriptor-table.js";
import { EBADF, ENOTTY, EPIPE, failure, setErrno } from "../system/errno.js";
import { systemBytes, warnOfNewline } from "../system/paths.js";
import { commandFrom } from "../system/spawn.js";
import { toInteger, toText } from "../values/coerce.js";
import { globOf } from "../values/dereference.js";
import { ScalarReference } from "../values/scalar.js";
import { flatten, type ListOf, type Value } from "../values/value.js";
import { noteClosed } from "./arguments.js";
import { FileDevice, isTerminal } from "./file-device.js";
import type { Handle } from "./handle.js";
import { applyDefaultLayers, applyLayers, applyOpeningLayers, parseLayers, type LayerRequest } from "./layers.js";
import { ensureHandle, explicitHandle, handleIn, holderOf, holderToOpen, nameOf, streamIn } from "./lookup.js";
import { selectedGlob, standardInput, standardOutput } from "./selection.js";
import { openCommand, openDuplicate, openPath, openScalar, openTemporary } from "./sources.js";
import { openStreams, Stream } from "./stream.js";
import { tiedHandle } from "./tied.js";

const { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = constants;

const FLAGS: Readonly<Record<string, number>> = {
  "<": O_RDONLY,
  ">": O_WRONLY | O_CREAT | O_TRUNC,
  ">>": O_WRONLY | O_CREAT | O_APPEND,
  "+<": O_RDWR,
  "+>": O_RDWR | O_CREAT | O_TRUNC,
  "+>>": O_RDWR | O_CREAT | O_APPEND,
};

/** The glob of `$^F`. */
const lastSystemDescriptor = mainGlob("^F");

function withLayers(stream: Stream | undefined, layers: readonly LayerRequest[] = []): Stream | undefined {
  if (stream === undefined) return undefined;
  if (layers.length === 0 ? applyDefaultLayers(stream) : applyOpeningLayers(stream, layers)) return stream;
  stream.close();
  return undefined;
}

function openPipe(words: string[], writes: boolean): Stream | undefined {
  if (words.length === 0 || (words.length === 1 && words[0] === "-")) failUnsupported("Forking by open");
  if (words.length > 1 || words[0] !== "") return openCommand(commandFrom(words), writes);
  warnIf("pipe", "Missing command in piped open");
  return setErrno(EPIPE);
}

function trimmed(text: string): string {
  return text.replace(/^[ \t\n\r\f]+|[ \t\n\r\f]+$/g, "");
}

/** The mode and the name in one string. */
function openExpression(written: string): Stream | undefined {
  const text = trimmed(written);
  if (text.startsWith("|")) return withLayers(openPipe([trimmed(text.slice(1).replace(/\|$/, ""))], true));
  const [prefix, mode = "<", duplicate] = /^(?:(\+?(?:<|>>?))(&=?)?)?/.exec(text) ?? [""];
  const name = trimmed(text.slice(prefix.length));
  const flags = FLAGS[mode];
  if (prefix === "" && name.endsWith("|")) return withLayers(openPipe([trimmed(name.slice(0, -1))], false));
  if (duplicate !== undefined) return openDuplicate(name, flags, duplicate === "&=");
  if (name === "-" || name === "-\0")
    return (mode === "<" ? standardInput() : standardOutput()).io?.stream?.lend() ?? setErrno(EBADF);
  const stream = openPath(name, flags);
  if (stream === undefined && flags === O_RDONLY) warnOfNewline(written, "open");
  return withLayers(stream);
}

function openTarget(target: Value, flags: number): Stream | undefined {
  // To read a new file takes `openNameless`, so here `undef` is a name that is missing.
  if (target === undefined && flags !== O_RDONLY) return openTemporary(flags);
  const isScalar = target instanceof ScalarReference && !(target.target.stored instanceof GlobValue);
  return isScalar && target.stash === undefined ? openScalar(target.target, flags) : openPath(target, flags);
}

function openWithMode(written: string, targets: Value[], opening: typeof openTarget): Stream | undefined {
  const found = /^\s*(?:(\+?(?:<|>>?))(&=?)?|(-\||\|-))\s*(:[^]*)?$/.exec(written);
  if (found === null) fail(`Unknown open() mode '${written}'`);
  const [, mode, duplicate, pipeMode, layerText = ""] = found;
  const layers = parseLayers(layerText);
  if (layers === undefined) return undefined;
  if (pipeMode !== undefined) {
    const words = targets.map((word) => systemBytes(word, "open"));
    return withLayers(openPipe(words, pipeMode === "|-"), layers);
  }
  if (targets.length > 1) fail(`More than one argument to open(,':perlio')`);
  if (duplicate === undefined) return withLayers(opening(targets[0], FLAGS[mode]), layers);
  if (explicitHandle(targets[0]) !== undefined || !/^\d+$/.test(toText(targets[0]))) {
    const source = holderOf(targets[0]);
    if (handleIn(source) === undefined) fail(`Bad filehandle: ${source ? nameOf(source) : toText(targets[0])}`);
  }
  const copy = openDuplicate(targets[0], FLAGS[mode], duplicate === "&=");
  return layers.length === 0 ? copy : withLayers(copy, layers);
}

/** Opens something in a handle. One of the system's descriptors keeps its number, so that children inherit it. */
function reopen(handle: Handle, opening: () => Stream | undefined): Stream | undefined {
  const old = handle.stream;
  const lastInherited = toInteger(lastSystemDescriptor().value);
  const kept =
    old?.device instanceof FileDevice && numberFor(old.device.descriptor) <= lastInherited ? old.device : undefined;
  if (kept === undefined || old?.child !== undefined || old?.isLent) handle.closeImplicitly();
  else old?.flush();
  handle.wasOpened = true;
  const stream = opening();
  if (stream === undefined) return undefined;
  const { device } = stream;
  if (handle.stream !== undefined && kept !== undefined) {
    if (!(device instanceof FileDevice)) {
      stream.close();
      return setErrno(EBADF);
    }
    openStreams.delete(handle.stream);
    stream.isStandard = handle.stream.isStandard;
    kept.abandon();
    if (device.descriptor !== kept.descriptor) device.moveTo(kept.descriptor);
    stream.setLayers(stream.layers);
  } else {
    setInheritable(device.descriptor, numberFor(device.descriptor) <= lastInherited);
  }
  if (device.descriptor >= 0) {
    stream.isLineBuffered = stream.writable && isTerminal(device.descriptor);
    // Perl asks whether the file is a terminal, and the answer stays in `$!`, where `die` finds its exit status.
    if (!stream.isLineBuffered) setErrno(ENOTTY);
  }
  return (handle.stream = stream);
}

function openHandle(file: Value, values: Value[], opening: typeof openTarget): Value {
  const holder = holderToOpen(file);
  const handle = ensureHandle(holder);
  if (handle.tiedTo !== undefined) return method(handle.tiedTo, "OPEN", values);
  if (handle.directory !== undefined)
    fail(`Cannot open ${globOf(holder).shortName} as a filehandle: it is already open as a dirhandle`);
  const mode = systemBytes(values.length === 0 ? globOf(holder).value : values[0], "open");
  const stream = reopen(handle, () =>
    values.length > 1 ? openWithMode(mode, values.slice(1), opening) : openExpression(mode),
  );
  return stream && (stream.child ?? 1);
}

export function open(file: Value, ...rest: ListOf<Value>): Value {
  return openHandle(file, flatten(rest), openTarget);
}

/** `open` with a literal `undef` for the name, which asks for a temporary file. */
export function openNameless(file: Value, mode: Value): Value {
  return openHandle(file, [mode, undefined], (_, flags) => openTemporary(flags));
}

/** The third argument of an `open`, unless it is a literal `undef`: only that asks for a temporary file. */
export function fileName(...list: ListOf<Value>): Value[] {
  return flatten(list).map((name) => name ?? toText(name, "open"));
}

export function sysopen(file: Value, path: Value, flags: Value, permissions: Value = 0o666): Value {
  const opening = (): Stream | undefined =>
    withLayers(openPath(path, toInteger(flags, "sysopen") | 0, toInteger(permissions, "sysopen") & 0o7777));
  return reopen(ensureHandle(holderToOpen(file)), opening) && true;
}

export function pipe(reader: Value, writer: Value): Value {
  const handles = [reader, writer].map((file) => ensureHandle(holderToOpen(file)));
  for (const handle of handles) handle.closeImplicitly();
  const ends = createPipe();
  if (ends === undefined) return undefined;
  for (const [index, handle] of handles.entries())
    reopen(handle, () => withLayers(new Stream(new FileDevice(ends[index]), index === 0, index === 1)));
  return true;
}

export function close(...file: [] | [Value]): Value {
  const handle = handleIn(file.length === 0 ? selectedGlob() : holderOf(file[0]));
  if (handle?.tiedTo !== undefined) return method(handle.tiedTo, "CLOSE");
  if (handle?.stream === undefined) return failure(EBADF);
  const { stream } = handle;
  handle.stream = undefined;
  handle.lineNumber = 0;
  const succeeded = stream.close();
  noteClosed(stream);
  return succeeded;
}

export function binmode(file: Value, ...layers: [] | [Value]): Value {
  const holder = holderOf(file);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "BINMODE", layers);
  const stream = streamIn(holder, "binmode");
  const requests = stream && parseLayers(layers.length === 0 ? ":raw" : toText(layers[0], "binmode"));
  return (stream && requests && applyLayers(stream, requests)) || undefined;
}
