/** What a bundler for browsers takes in the place of `c-library.ts`, `engine.ts` and `stack.ts`. */
import type * as Self from "./browser-native.js";
import { Buffer, process, refuseWithoutSystem } from "./browser.js";
import { F_SETFD } from "./c-constants.js";
import type * as CLibrary from "./c-library.js";
import type * as Tuning from "./engine.js";
import type * as Stack from "./stack.js";

type Native = typeof CLibrary & typeof Stack & { Engine: new () => Pick<Tuning.Engine, keyof Tuning.Engine> };
/** The type checker refuses this unless every export of those files is here, with its type. */
type Complete<Exports extends Native> = Exports;
export type BrowserNative = Complete<typeof Self>;

/** What Perl code is doing when it needs a function of C, where the name would not tell. */
const PURPOSES: readonly (readonly [RegExp, string])[] = [
  [/^(posix_spawn|exec|waitpid)/, "Running a program"],
  [/^pipe/, "Opening a pipe, or running a program,"],
  [/^(uv_|sig|calloc)/, "Handling a signal"],
  [/itimer/, "alarm"],
  [/^ppoll/, "select"],
  [/^getdents/, "Reading a folder"],
  [/^(dup|fcntl)/, "Copying or controlling a descriptor"],
];

export function callC(name: string, ...args: unknown[]): never {
  // The first step toward a child is to let it inherit the standard descriptors.
  if (name === "fcntl" && args[1] === F_SETFD) return callC("exec");
  return refuseWithoutSystem(PURPOSES.find(([pattern]) => pattern.test(name))?.[1] ?? name);
}

export { callC as controlWithBuffer, callC as hasInC, callC as pointerFromC };
export const mathematicsFromC: Native["mathematicsFromC"] = (name) => () => callC(name);
export const cryptFromC = (): never => callC("crypt");
export const callbackForC = (): never => callC("A call from C");
export const bytesAt = (): never => callC("Reading C's memory");
export const stringAt = bytesAt;
export const isCAvailable = (): boolean => false;
export const cString: Native["cString"] = (bytes) => Buffer.from(`${bytes}\0`, "latin1");
export const cStrings = (): never => callC("exec");

export { AT_FDCWD, F_DUPFD_CLOEXEC, F_GETFL, F_SETFD, F_SETFL, O_CLOEXEC } from "./c-constants.js";

export const errno = { number: 0 };
export const lifeOfProcess = { isOver: false };

export function endProcess(status: number): void {
  lifeOfProcess.isOver = true;
  process.exit(status);
}

/** A page cannot change its engine's settings, nor the size of its stack. */
export class Engine {
  tune(): void {}
  noteLines(): void {}
  under<Outcome>(_setting: string, work: () => Outcome): Outcome {
    return work();
  }
}

export function extendStack(): void {}
export const withOriginalStackLimit: Native["withOriginalStackLimit"] = (_depth, start) => start();
