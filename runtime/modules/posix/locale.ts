/** `locale.h`, and the collation of `string.h`. */
import { bytesAt, callC, cString, pointerFromC, stringAt } from "../../host/c-library.js";
import { Buffer } from "../../host/node.js";
import { systemBytes } from "../../system/paths.js";
import { adoptLocale, CATEGORIES, localText, setLocale } from "../../text/locale.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { newHash } from "../../values/hash.js";
import type { Value } from "../../values/value.js";

/** The members of `struct lconv`: first pointers to strings, then single bytes. */
const TEXTS = `decimal_point thousands_sep grouping int_curr_symbol currency_symbol mon_decimal_point mon_thousands_sep
  mon_grouping positive_sign negative_sign`.split(/\s+/);
const NUMBERS = `int_frac_digits frac_digits p_cs_precedes p_sep_by_space n_cs_precedes n_sep_by_space p_sign_posn
  n_sign_posn int_p_cs_precedes int_p_sep_by_space int_n_cs_precedes int_n_sep_by_space int_p_sign_posn
  int_n_sign_posn`.split(/\s+/);
/** `CHAR_MAX` stands for a number that the locale does not have. */
const ABSENT = 127;

function localeconv(): Value {
  adoptLocale();
  const structure = bytesAt(pointerFromC("localeconv")!, 8 * TEXTS.length + NUMBERS.length);
  const texts = TEXTS.flatMap((name, index) => {
    const bytes = stringAt(structure.readBigUInt64LE(8 * index));
    return bytes === "" ? [] : [name, localText(bytes, index < 3 ? CATEGORIES.LC_NUMERIC : CATEGORIES.LC_MONETARY)];
  });
  const numbers = NUMBERS.flatMap((name, index) => {
    const number = structure[8 * TEXTS.length + index];
    return number >= ABSENT ? [] : [name, number];
  });
  return newHash(texts, numbers);
}

export function localeFunctions(): Record<string, Body> {
  return {
    setlocale: (args) => setLocale(toInteger(args.get(0)), args.length < 2 ? undefined : toText(args.get(1))),
    localeconv,
  };
}

export function collation(): Record<string, Body> {
  return {
    strcoll(args) {
      adoptLocale();
      return callC("strcoll", cString(systemBytes(args.get(0))), cString(systemBytes(args.get(1))));
    },
    strxfrm(args) {
      adoptLocale();
      const source = cString(systemBytes(args.get(0)));
      const key = Buffer.alloc(callC("strxfrm", null, source, 0) + 1);
      return key.toString("latin1", 0, callC("strxfrm", key, source, key.length));
    },
  };
}
