/** The string that an operator works on. */
import { HINT_BYTES } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { toPerlString } from "../values/coerce.js";
import { encodeUtf8 } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";

export function subjectOf(value: Value, operation: string, position?: number): PerlString {
  if (typeof value === "string") return value;
  const string = toPerlString(value, operation, position);
  return typeof string === "string" || (currentSite().hints & HINT_BYTES) === 0 ? string : encodeUtf8(string.text);
}
