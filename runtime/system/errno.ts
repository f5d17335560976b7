/** `$!`: why the last system call failed. */
import { fail } from "../control/errors.js";
import { errno } from "../host/c-library.js";
import { toText } from "../values/coerce.js";
import type { HashMagic } from "../values/hash.js";
import { Dual } from "../values/value.js";
import { ERRORS } from "./error-table.js";

export const ENOENT = 2;
export const EINTR = 4;
export const ENOEXEC = 8;
export const EBADF = 9;
export const EAGAIN = 11;
export const EACCES = 13;
export const EINVAL = 22;
export const ENOTTY = 25;
export const EFBIG = 27;
export const ESPIPE = 29;
export const EPIPE = 32;
export const ERANGE = 34;

export function errorNumber(): number {
  return errno.number;
}

/** The code in an error from Node. Any error that no system call caused is thrown on. */
export function errorCode(error: unknown): number {
  if (error instanceof Error && "errno" in error && typeof error.errno === "number") return Math.abs(error.errno);
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  if (code === "ERR_OUT_OF_RANGE" || code === "ERR_INVALID_ARG_VALUE") return EINVAL;
  // Some of Deno's have only the name.
  const named = ERRORS.find(([name]) => name === code);
  if (named !== undefined) return named[1];
  throw error;
}

/** Takes a code, or an error from Node. Gives `undefined`, as most failures do. */
export function setErrno(cause: unknown): undefined {
  errno.number = typeof cause === "number" ? cause : errorCode(cause);
  return undefined;
}

/** `setErrno`, for the failures that give false. */
export function failure(cause: unknown): false {
  setErrno(cause);
  return false;
}

/** What a function of Node gives, or `undefined` with `$!` set. */
export function systemCall<Outcome>(action: () => Outcome): Outcome | undefined {
  try {
    return action();
  } catch (error) {
    return setErrno(error);
  }
}

export function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch (error) {
    return failure(error);
  }
}

export function errorText(code: number): string {
  return code === 0 ? "Success" : (ERRORS.find((entry) => entry[1] === code)?.[2] ?? `Unknown error ${code}`);
}

/** The value of `$!`. */
export function errnoValue(): Dual {
  return new Dual(errno.number, errno.number === 0 ? "" : errorText(errno.number));
}

function refuseChange(): never {
  return fail("ERRNO hash is read only!");
}

/** `%!`. */
export const errorNames: HashMagic = {
  get(key) {
    const name = toText(key);
    const code = ERRORS.find((entry) => entry[0] === name)?.[1];
    return code === undefined ? "" : code === errno.number ? code : 0;
  },
  has: (key) => ERRORS.some((entry) => entry[0] === toText(key)),
  keys: () => ERRORS.map((entry) => entry[0]),
  set: refuseChange,
  delete: refuseChange,
  clear: refuseChange,
};
