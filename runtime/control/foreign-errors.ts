import { MAX_STRING_LENGTH, process } from "../host/node.js";
import { fromText } from "../values/wide-string.js";
import { PerlException, placeSuffix } from "./errors.js";

export const STRING_LIMIT = `Out of memory: a string holds at most ${MAX_STRING_LENGTH} characters in perl2ts`;

/** V8's messages for its limits, and ours. */
const LIMITS: readonly (readonly [RegExp, string])[] = [
  [/^Maximum call stack size exceeded/, "Deep recursion limit exceeded"],
  [/^(Invalid string length|Cannot create a string longer)/, STRING_LIMIT],
  [/^Invalid array length/, "Out of memory: a list holds at most about 134 million items in perl2ts"],
  [/^(Map|Set) maximum size exceeded/, "Out of memory: a hash holds at most 16777216 keys in perl2ts"],
];

/**
 * What JavaScript threw, as a Perl exception: an `Error` becomes a `die` with its message. A non-local exit is no
 * exception, and is thrown again.
 */
export function asPerlException(thrown: unknown): PerlException {
  if (thrown instanceof PerlException) return thrown;
  if (!(thrown instanceof Error)) throw thrown;
  const limit = LIMITS.find(([pattern]) => pattern.test(thrown.message))?.[1];
  const message = limit ?? (process.env.PERL2TS_DEBUG ? thrown.stack : thrown.message);
  return new PerlException(fromText(`${message}${placeSuffix()}`));
}
