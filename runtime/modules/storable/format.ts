/**
 * Storable's binary format, version 2.11. After a header, each item is a marker byte and what that marker calls for.
 * Items are numbered as they appear, and a later mention of one is `SEEN` with its number. Lengths and integers are in
 * network order, or in that of a little-endian machine with 64-bit integers.
 */
export const MAJOR_VERSION = 2;
export const MINOR_VERSION = 11;
export const FILE_SIGNATURE = "pst0";
/** The byte order, and the sizes of an int, a long, a pointer and a double. */
export const NATIVE_LAYOUT = "\x0812345678\x04\x08\x08\x08";

export const Marker = {
  SEEN: 0,
  LONG_BYTES: 1,
  ARRAY: 2,
  HASH: 3,
  REFERENCE: 4,
  UNDEFINED: 5,
  INTEGER: 6,
  DOUBLE: 7,
  SMALL_INTEGER: 8,
  NETWORK_INTEGER: 9,
  BYTES: 10,
  TIED_ARRAY: 11,
  TIED_HASH: 12,
  TIED_SCALAR: 13,
  ABSENT: 14,
  TRUE: 15,
  FALSE: 16,
  BLESSED: 17,
  BLESSED_AGAIN: 18,
  HOOKED: 19,
  OVERLOADED: 20,
  TEXT: 23,
  LONG_TEXT: 24,
  FLAGGED_HASH: 25,
  WEAK_REFERENCE: 27,
  WEAK_OVERLOADED: 28,
  VERSION_STRING: 29,
  LONG_VERSION_STRING: 30,
  UNDEFINED_ELEMENT: 31,
  PATTERN: 32,
} as const;

export const RESTRICTED_HASH = 1;

export const KeyFlag = { UTF8: 1, WAS_UTF8: 2, LOCKED: 4, HIDDEN: 16 } as const;

/** Of an object that `STORABLE_freeze` wrote. The low two bits tell a scalar, an array and a hash apart. */
export const HookFlag = {
  KIND: 3,
  LONG_CLASS: 4,
  LONG_STRING: 8,
  LONG_LIST: 16,
  CLASS_BY_NUMBER: 32,
  ITEM_FOLLOWS: 64,
  HAS_LIST: 128,
} as const;

/** What a reader may do, as `$Storable::flags` and the second argument of `thaw` say. */
export const BLESS_OK = 2;
export const TIE_OK = 4;

/** What a hook is told of `dclone`: under perl it sees 4 for yes. */
export function cloningArgument(isCloning: boolean): number {
  return isCloning ? 4 : 0;
}
