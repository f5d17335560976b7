/** Starting programs, and waiting for them. */
import { program } from "../control/program-state.js";
import { lookAtNextStatement, signalWatch } from "../control/safe-points.js";
import { state } from "../control/state.js";
import { upper } from "../control/upper-layers.js";
import { warnIf } from "../control/warnings.js";
import { callC, cString, cStrings, errno, F_DUPFD_CLOEXEC, F_SETFD, O_CLOEXEC } from "../host/c-library.js";
import { Buffer, closeSync } from "../host/node.js";
import { withOriginalStackLimit } from "../host/stack.js";
import { bequeathed, closeDescriptor, createPipe, type Redirection } from "./descriptor-table.js";
import {
  applyDisposition,
  blocked,
  ignoredSignalEntries,
  recoverIgnoredSignals,
  signalsToRestore,
} from "./dispositions.js";
import { environmentEntries } from "./environment.js";
import { EINTR, ENOENT, ENOEXEC, errorText, setErrno } from "./errno.js";
import { collectArrivals } from "./signal-catcher.js";
import { signalSet } from "./signal-names.js";
import { dispatchArrivals } from "./signals.js";

export interface Command {
  readonly file: string;
  /** With the program's own name first. */
  readonly words: readonly string[];
  /** For a trailing `2>&1`, which needs no shell. */
  readonly mergesErrors?: boolean;
}

const NEEDS_SHELL = /[$&*(){}[\]'";\\|?<>~`\n]|^(?:\.|exec)\s|^\w+=/;

/** A command in one string goes to the shell only if it needs one. */
export function commandFromLine(line: string): Command {
  const trimmed = line.replace(/^[ \t\n]+|\n$/g, "");
  const bare = trimmed.replace(/[ \t]2>&1[ \t]*$/, "");
  if (NEEDS_SHELL.test(bare)) return { file: "/bin/sh", words: ["sh", "-c", line] };
  const words = bare.split(/[ \t\r\f\v]+/).filter((word) => word !== "");
  return { file: words[0] ?? "", words, mergesErrors: bare !== trimmed };
}

export function commandFrom(words: readonly string[]): Command {
  return words.length === 1 ? commandFromLine(words[0]) : { file: words[0] ?? "", words };
}

/** `${^CHILD_ERROR_NATIVE}`. */
export const lastChild = { nativeStatus: 0 };

export function setChildStatus(status: number): number {
  lastChild.nativeStatus = status;
  // A child that has only stopped has neither an exit status nor a signal that killed it.
  return (program.childStatus = status !== -1 && (status & 0x7f) === 0x7f ? 0 : status);
}

/** Gives the child's environment. */
function prepareToStart({ words }: Command): (Buffer | null)[] {
  upper.synchronizeAllHandles();
  recoverIgnoredSignals();
  // Node marks the standard descriptors to close on `exec`.
  const saved = errno.number;
  for (const descriptor of [0, 1, 2]) callC("fcntl", descriptor, F_SETFD, 0);
  errno.number = saved;
  const startsOurselves = words.some((word) => word.includes(program.executable));
  return cStrings([...environmentEntries(), ...(startsOurselves ? ignoredSignalEntries() : [])]);
}

function warnNotStarted({ file }: Command): void {
  const code = errno.number;
  warnIf("exec", `Can't exec "${file}": ${errorText(code)}`);
  setErrno(code);
}

const POSIX_SPAWN_SETSIGDEF = 4;
const POSIX_SPAWN_SETSIGMASK = 8;
/** Room for any of the opaque structures of `posix_spawn`. */
const OPAQUE_SIZE = 512;

/** The first number that no redirection involves. */
function numberAbove(redirections: readonly Redirection[]): number {
  return redirections.reduce((highest, pair) => Math.max(highest, ...pair), 2) + 1;
}

/** Each descriptor goes by way of a spare number, so that one redirection cannot undo the source of the next. */
function addRedirections(actions: Buffer, redirections: readonly Redirection[], pipeEnds: readonly number[]): void {
  const spare = Math.max(numberAbove(redirections), ...pipeEnds.map((end) => end + 1));
  for (const [index, [ours]] of redirections.entries())
    callC("posix_spawn_file_actions_adddup2", actions, ours, spare + index);
  // A pipe has the number of a standard descriptor if the program has closed that.
  for (const end of pipeEnds) callC("posix_spawn_file_actions_addclose", actions, end);
  for (const [index, [, theirs]] of redirections.entries()) {
    callC("posix_spawn_file_actions_adddup2", actions, spare + index, theirs);
    callC("posix_spawn_file_actions_addclose", actions, spare + index);
  }
}

/** The child's process ID. */
export function spawn(
  command: Command,
  redirections: readonly Redirection[] = [],
  { warns = true, pipeEnds = [] }: { warns?: boolean; pipeEnds?: readonly number[] } = {},
): number | undefined {
  const variables = prepareToStart(command);
  const [actions, attributes] = [0, 1].map(() => Buffer.alloc(OPAQUE_SIZE));
  callC("posix_spawn_file_actions_init", actions);
  addRedirections(actions, [...bequeathed(), ...redirections], pipeEnds);
  if (command.mergesErrors) callC("posix_spawn_file_actions_adddup2", actions, 1, 2);
  callC("posix_spawnattr_init", attributes);
  callC("posix_spawnattr_setsigdefault", attributes, signalSet(signalsToRestore()));
  callC("posix_spawnattr_setsigmask", attributes, signalSet(blocked));
  callC("posix_spawnattr_setflags", attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  const id = new Int32Array(1);
  const start = (file: string, words: readonly string[]): number =>
    withOriginalStackLimit(state.frame?.depth ?? 0, () =>
      callC("posix_spawnp", id, cString(file), actions, attributes, cStrings(words), variables),
    );
  let code = command.file === "" ? ENOENT : start(command.file, command.words);
  // As under `execvp`, a program without a `#!` line is a shell script. Its arguments are passed on untouched.
  if (code === ENOEXEC)
    code = start("/bin/sh", ["sh", "-c", 'exec "$0" "$@"', command.file, ...command.words.slice(1)]);
  callC("posix_spawn_file_actions_destroy", actions);
  if (code === 0) return id[0];
  setErrno(code);
  if (warns) warnNotStarted(command);
  return undefined;
}

/** Starts a child with a pipe for its standard input (0) or output (1), and gives our end of it. */
export function spawnPiped(command: Command, childEnd: 0 | 1): { child: number; descriptor: number } | undefined {
  const ends = createPipe();
  if (ends === undefined) return undefined;
  const descriptor = ends[1 - childEnd];
  let child: number | undefined;
  try {
    child = spawn(command, [[ends[childEnd], childEnd]], { pipeEnds: ends });
  } finally {
    closeDescriptor(ends[childEnd]);
    if (child === undefined) closeDescriptor(descriptor);
  }
  return child === undefined ? undefined : { child, descriptor };
}

const SIG_SETMASK = 2;

/** Puts descriptors under the numbers that the next program is to see, and gives a function that undoes it. */
function redirectInPlace(redirections: readonly Redirection[]): () => void {
  const copy = (descriptor: number): number => callC("fcntl", descriptor, F_DUPFD_CLOEXEC, numberAbove(redirections));
  const moves = redirections.map(([ours, theirs]) => ({ source: copy(ours), displaced: copy(theirs), theirs }));
  for (const { source, theirs } of moves) callC("dup2", source, theirs);
  return () => {
    for (const { source, displaced, theirs } of moves) {
      if (displaced >= 0) callC("dup3", displaced, theirs, O_CLOEXEC);
      closeSync(displaced >= 0 ? displaced : theirs);
      if (source >= 0) closeSync(source);
    }
  };
}

/** Returns only if the program could not be started. */
export function replaceProcess(command: Command): void {
  const variables = prepareToStart(command);
  const restored = signalsToRestore();
  for (const signal of restored) applyDisposition(signal, "default");
  callC("sigprocmask", SIG_SETMASK, signalSet(blocked), null);
  const undo = redirectInPlace([...bequeathed(), ...(command.mergesErrors ? [[1, 2] as const] : [])]);
  withOriginalStackLimit(state.frame?.depth ?? 0, () =>
    callC("execvpe", cString(command.file), cStrings(command.words), variables),
  );
  undo();
  callC("sigprocmask", SIG_SETMASK, signalSet([]), null);
  for (const signal of restored) applyDisposition(signal);
  warnNotStarted(command);
}

const WNOHANG = 1;

/** As `waitpid`, but it goes on after a handler. The status is -1 unless a child was found. */
export function awaitChild(id: number, flags: number): { child: number; status: number } {
  const status = Int32Array.of(-1);
  const savedErrno = errno.number;
  for (;;) {
    // A child that has ended is ours, before a handler of `CHLD` can take it.
    collectArrivals();
    let child = signalWatch.isOn ? callC("waitpid", id, status, flags | WNOHANG) : 0;
    if (child === 0) {
      if ((flags & WNOHANG) === 0) dispatchArrivals();
      child = callC("waitpid", id, status, flags);
    }
    lookAtNextStatement();
    if (child !== -1 || errno.number !== EINTR) return { child, status: status[0] };
    errno.number = savedErrno;
  }
}
