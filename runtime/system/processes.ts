/** The functions that run programs or tell of processes. */
import { callC } from "../host/c-library.js";
import { process } from "../host/node.js";
import { toInteger } from "../values/coerce.js";
import { flatten, type ListOf, type Value } from "../values/value.js";
import { shieldedFromInterrupts } from "./dispositions.js";
import { systemBytes } from "./paths.js";
import { SIGCHLD } from "./signal-names.js";
import { holdingBack } from "./signals.js";
import { awaitChild, commandFrom, replaceProcess, setChildStatus, spawn, type Command } from "./spawn.js";

function wordsOf(list: ListOf<Value>, operation: string): string[] {
  return flatten(list).map((word) => systemBytes(word, operation));
}

function run(command: Command): number {
  const status = shieldedFromInterrupts(() => {
    const child = spawn(command);
    return child === undefined ? -1 : holdingBack([SIGCHLD], () => awaitChild(child, 0).status);
  });
  return setChildStatus(status);
}

export function system(...list: ListOf<Value>): number {
  return run(commandFrom(wordsOf(list, "system")));
}

/** `system { program } list`. */
export function systemAs(program: Value, ...list: ListOf<Value>): number {
  return run({ file: systemBytes(program, "system"), words: wordsOf(list, "system") });
}

export function exec(...list: ListOf<Value>): number {
  replaceProcess(commandFrom(wordsOf(list, "exec")));
  return 0;
}

/** `exec { program } list`. */
export function execAs(program: Value, ...list: ListOf<Value>): number {
  replaceProcess({ file: systemBytes(program, "exec"), words: wordsOf(list, "exec") });
  return 0;
}

export function waitpid(id: Value, flags: Value): number {
  const { child, status } = awaitChild(toInteger(id, "waitpid"), toInteger(flags, "waitpid"));
  setChildStatus(status);
  return child;
}

export function wait(): number {
  return waitpid(-1, 0);
}

export function getppid(): number {
  return process.ppid;
}

export function getpgrp(id?: Value): number {
  return callC("getpgid", toInteger(id));
}

export function setpgrp(id?: Value, group?: Value): number {
  return Number(callC("setpgid", toInteger(id), toInteger(group)) === 0);
}

export function getpriority(kind: Value, id: Value): number {
  return callC("getpriority", toInteger(kind, "getpriority"), toInteger(id, "getpriority"));
}

export function setpriority(kind: Value, id: Value, priority: Value): number {
  return Number(callC("setpriority", ...[kind, id, priority].map((each) => toInteger(each, "setpriority"))) === 0);
}
