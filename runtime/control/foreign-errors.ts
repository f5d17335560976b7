import { PerlException, placeSuffix } from "./errors.js";
import { fromText } from "../values/wide-string.js";

/**
 * What JavaScript threw, as a Perl exception: an `Error` becomes a `die` with its message. A non-local exit is no
 * exception, and is thrown again.
 */
export function asPerlException(thrown: unknown): PerlException {
  if (thrown instanceof PerlException) return thrown;
  if (!(thrown instanceof Error)) throw thrown;
  const isOverflow = thrown instanceof RangeError && thrown.message.includes("call stack");
  const message = isOverflow
    ? "Deep recursion limit exceeded"
    : process.env.PERL2TS_DEBUG
      ? thrown.stack
      : thrown.message;
  return new PerlException(fromText(`${message}${placeSuffix()}`));
}
