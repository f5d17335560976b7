/**
 * What stands between the runtime and the C library, anywhere but on Node's main thread under Linux. A worker shares the
 * process with other threads, and has only a copy of its environment. So has Bun, and neither it nor Deno has libuv.
 */
import { F_SETFD } from "./c-constants.js";
import type { FunctionName } from "./c-functions.js";
import { ENGINE, IS_WORKER } from "./identity.js";

/** The C library's environment. */
export interface Variables {
  get(name: string): string | undefined;
  set(name: string, value: string | undefined): void;
}

/** By what Perl code is doing when it needs them. */
const PROCESS_WIDE: readonly (readonly [RegExp, string])[] = [
  [/^f?chdir/, "chdir"],
  [/^exec/, "exec"],
  [/^dup2/, "Reopening STDIN, STDOUT or STDERR"],
  [/^(signal|uv_)/, "Handling a signal"],
  [/^setitimer/, "alarm"],
  [/^set(res)?[ug]id/, "Changing the user or the group"],
  [/^(_exit|abort|chroot|setsid)$/, "$1"],
];

/** These get constants or structures of Linux's, which another system would take for something else. */
const LINUX_ONLY =
  /^(fcntl|ioctl|open|faccessat|utimensat|sigaction|clock_|sysconf|f?pathconf|tc|getpw|getsp|localeconv)/;

/** The standard descriptors that a worker has closed for itself. The process still has them. */
export const closedInWorker = new Set<number>();

export function refuseInWorker(what: string): never {
  throw new Error(`${what} is not possible in a worker thread, since it would change the whole process`);
}

/** Throws if this host cannot give a function. */
export function checkFunction(name: FunctionName): void {
  const [pattern, purpose] = (IS_WORKER && PROCESS_WIDE.find(([each]) => each.test(name))) || [];
  if (pattern !== undefined) refuseInWorker(pattern.exec(name)![0].replace(pattern, purpose!));
  // Bun has these names, and aborts if one is called.
  if (ENGINE !== "Node" && name.startsWith("uv_")) throw new Error(`Handling a signal is not possible under ${ENGINE}`);
}

const LOCALE_VARIABLES = [
  "LANG",
  ...["ALL", "CTYPE", "NUMERIC", "TIME", "COLLATE", "MONETARY", "MESSAGES"].map((each) => `LC_${each}`),
];

/** Those that a call reads behind the runtime's back. */
function variablesRead(name: FunctionName, args: readonly unknown[]): readonly string[] {
  if (name === "tzset" || name === "mktime") return ["TZ"];
  if (name === "setlocale") return String(args[1]) === "\0" ? LOCALE_VARIABLES : [];
  if (name !== "posix_spawnp" && name !== "execvpe") return [];
  return String(args[name === "execvpe" ? 0 : 1]).includes("/") ? [] : ["PATH"];
}

/** Runs before each call. */
export function prepareCall(name: FunctionName, args: readonly unknown[], variables: Variables): void {
  if (process.platform !== "linux" && LINUX_ONLY.test(name) && !(name === "fcntl" && args[1] === F_SETFD))
    throw new Error(`This needs ${name} of the C library, which perl2ts can call only on Linux`);
  if (name === "posix_spawnp" && closedInWorker.size > 0) refuseInWorker("Giving a child other standard handles");
  for (const variable of variablesRead(name, args)) {
    if (variables.get(variable) === process.env[variable]) continue;
    if (IS_WORKER) refuseInWorker(`Following a changed $ENV{${variable}}`);
    variables.set(variable, process.env[variable]);
  }
}
