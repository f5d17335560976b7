/**
 * The C library's locale, which the functions of POSIX follow. Under `use locale`, operators follow only whether it is
 * one of UTF-8, and neither its order nor its decimal point. So that pragma needs a plain locale.
 */
import { fail } from "../control/errors.js";
import { cString, pointerFromC, stringAt } from "../host/c-library.js";
import { HAS_SYSTEM, process } from "../host/node.js";
import { decodeUtf8, isAscii } from "../values/utf8.js";
import type { PerlString } from "../values/value.js";
import { WideString } from "../values/wide-string.js";

export const CATEGORIES = {
  LC_CTYPE: 0,
  LC_NUMERIC: 1,
  LC_TIME: 2,
  LC_COLLATE: 3,
  LC_MONETARY: 4,
  LC_MESSAGES: 5,
  LC_ALL: 6,
} as const;

const PLAIN = /^(?:C|POSIX|C\.utf-?8|)$/i;

/** The answers to questions, until the locale changes. */
const names = new Map<number, string | undefined>();
const locale = { isAdopted: false, isUsedByOperators: false };

function callSetlocale(category: number, name?: string): string | undefined {
  if (!HAS_SYSTEM) return /^(?:C|POSIX|)$/.test(name ?? "") ? "C" : undefined;
  const outcome = pointerFromC("setlocale", category, name === undefined ? null : cString(name));
  return outcome === undefined ? undefined : stringAt(outcome);
}

/** Takes the locale from the environment, as perl does at its start. This must come before the program changes that. */
export function adoptLocale(): void {
  if (locale.isAdopted) return;
  locale.isAdopted = true;
  if (["LANG", ...Object.keys(CATEGORIES)].some((name) => process.env[name])) callSetlocale(CATEGORIES.LC_ALL, "");
}

/** The first locale that `use locale` would have operators follow, and that they cannot. */
function unfollowedLocale(): string | undefined {
  if (!locale.isUsedByOperators) return undefined;
  const { LC_CTYPE, LC_NUMERIC, LC_COLLATE } = CATEGORIES;
  return [LC_COLLATE, LC_CTYPE, LC_NUMERIC]
    .map((category) => callSetlocale(category))
    .find((name = "") => !PLAIN.test(name));
}

function refuse(name: string): never {
  return fail(
    `"use locale" with the locale ${name} is not supported by perl2ts: ` +
      "run the program with LC_ALL=C, or compare with POSIX::strcoll",
  );
}

/** For `use locale`. */
export function demandPlainLocale(): void {
  adoptLocale();
  locale.isUsedByOperators = true;
  const name = unfollowedLocale();
  if (name !== undefined) refuse(name);
}

/** Without a name, it only tells. */
export function setLocale(category: number, name?: string): string | undefined {
  adoptLocale();
  if (!names.has(category)) names.set(category, callSetlocale(category));
  const before = names.get(category);
  if (name === undefined) return before;
  names.clear();
  const outcome = callSetlocale(category, name);
  const unfollowed = unfollowedLocale();
  if (unfollowed === undefined) return outcome;
  callSetlocale(category, before);
  return refuse(unfollowed);
}

/** Text that the C library gave for a category. It is characters if that has a UTF-8 locale. */
export function localText(bytes: string, category: number): PerlString {
  const text = isAscii(bytes) || !/utf-?8/i.test(callSetlocale(category) ?? "") ? undefined : decodeUtf8(bytes);
  return text === undefined ? bytes : new WideString(text);
}
