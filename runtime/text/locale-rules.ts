/** What the locale says of characters below 256, for `use locale` and the `/l` of patterns. */
import { failUnsupported } from "../control/errors.js";
import { CATEGORIES, setLocale } from "./locale.js";

export const HINT_LOCALE = 0x4;

/** Otherwise it is the plain locale, in which only ASCII has letters. */
export function isUnicodeLocale(): boolean {
  const name = setLocale(CATEGORIES.LC_CTYPE) ?? "C";
  if (/utf-?8/i.test(name)) return true;
  return name === "C" || name === "POSIX" ? false : failUnsupported(`Following the locale ${name}`);
}
