/** Starting programs, and waiting for them. */
import { closeSync } from "node:fs";
import { program } from "../control/program-state.js";
import { warnIf } from "../control/warnings.js";
import { flushAllHandles } from "../io/lifecycle.js";
import { environmentEntries } from "./environment.js";
import { EINTR, ENOENT, ENOEXEC, errno, errorText, setErrno } from "./errno.js";
import { callC, createPipe, cString, cStrings, makeInheritable } from "./os.js";
import { block, millisecondsToAlarm, ringAlarm, runHandler, setIgnored } from "./signals.js";
import { SIGCHLD, signalsToRestore } from "./signals.js";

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
  return (program.childStatus = lastChild.nativeStatus = status);
}

/** Node marks the standard descriptors to close on `exec`. */
function prepareToStart(): void {
  flushAllHandles();
  for (const descriptor of [0, 1, 2]) makeInheritable(descriptor);
}

function warnNotStarted({ file }: Command): void {
  const code = errno.number;
  warnIf("exec", `Can't exec "${file}": ${errorText(code)}`);
  setErrno(code);
}

const POSIX_SPAWN_SETSIGDEF = 4;
/** Room for any of the opaque structures of `posix_spawn`. */
const OPAQUE_SIZE = 512;

/** A descriptor of ours, and the number that the child has it under. */
export type Redirection = readonly [ours: number, theirs: number];

/** The child's process ID. */
export function spawn(
  command: Command,
  redirections: readonly Redirection[] = [],
  warns: boolean = true,
): number | undefined {
  prepareToStart();
  const [actions, attributes, restored] = [0, 1, 2].map(() => Buffer.alloc(OPAQUE_SIZE));
  callC("posix_spawn_file_actions_init", actions);
  for (const redirection of redirections) callC("posix_spawn_file_actions_adddup2", actions, ...redirection);
  if (command.mergesErrors) callC("posix_spawn_file_actions_adddup2", actions, 1, 2);
  restored.writeUInt32LE(signalsToRestore().reduce((set, signal) => set | (1 << (signal - 1)), 0));
  callC("posix_spawnattr_init", attributes);
  callC("posix_spawnattr_setsigdefault", attributes, restored);
  callC("posix_spawnattr_setflags", attributes, POSIX_SPAWN_SETSIGDEF);
  const id = new Int32Array(1);
  const start = (file: string, words: readonly string[]): number =>
    callC("posix_spawnp", id, cString(file), actions, attributes, cStrings(words), cStrings(environmentEntries()));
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
    child = spawn(command, [[ends[childEnd], childEnd]]);
  } finally {
    closeSync(ends[childEnd]);
    if (child === undefined) closeSync(descriptor);
  }
  return child === undefined ? undefined : { child, descriptor };
}

/** Returns only if the program could not be started. */
export function replaceProcess(command: Command): void {
  prepareToStart();
  if (command.mergesErrors) callC("dup2", 1, 2);
  const restored = signalsToRestore();
  for (const signal of restored) setIgnored(signal, false);
  callC("execvpe", cString(command.file), cStrings(command.words), cStrings(environmentEntries()));
  for (const signal of restored) setIgnored(signal, true);
  warnNotStarted(command);
}

const WNOHANG = 1;
const POLLING_MILLISECONDS = 2;

/** As `waitpid`. The status is -1 unless a child was found. */
export function awaitChild(id: number, flags: number): { child: number; status: number } {
  const status = Int32Array.of(-1);
  for (;;) {
    const polling = (flags & WNOHANG) === 0 && millisecondsToAlarm() !== Infinity;
    const child = callC("waitpid", id, status, polling ? flags | WNOHANG : flags);
    if (child === -1 && errno.number === EINTR) continue;
    if (child > 0) runHandler(SIGCHLD);
    if (child !== 0 || !polling) return { child, status: status[0] };
    if (millisecondsToAlarm() === 0) ringAlarm();
    else block(POLLING_MILLISECONDS);
  }
}
