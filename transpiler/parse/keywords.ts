/** Perl's keywords, and how the functions among them take arguments. */
import type { Environment } from "./environment.js";

export interface FunctionShape {
  /** A `unary` function binds tighter than a comparison; a `list` function takes all that follows. */
  readonly form: "nullary" | "unary" | "list";
  readonly least: number;
  readonly most: number;
}

const SHAPES: readonly (readonly [FunctionShape["form"], least: number, most: number, names: string])[] = [
  ["nullary", 0, 0, "__FILE__ __LINE__ __PACKAGE__ __SUB__ break continue fork getppid getlogin time times wait"],
  ["nullary", 0, 0, "wantarray endgrent endhostent endnetent endprotoent endpwent endservent setgrent setpwent"],
  ["nullary", 0, 0, "getgrent gethostent getnetent getprotoent getpwent getservent dump"],
  ["unary", 0, 1, "abs alarm caller chdir chr chroot close cos defined eof exit exp fc getc getpgrp gmtime hex int lc"],
  ["unary", 0, 1, "lcfirst length localtime log lstat oct ord pop pos prototype quotemeta rand readline readlink"],
  ["unary", 0, 1, "readpipe ref reset rmdir shift sin sleep sqrt srand stat study tell uc ucfirst umask undef write"],
  ["unary", 1, 1, "closedir dbmclose delete each exists fileno getgrgid getgrnam gethostbyname getnetbyname keys lock"],
  ["unary", 1, 1, "getpeername getprotobyname getpwnam getpwuid getsockname readdir rewinddir scalar sethostent"],
  ["unary", 1, 1, "setnetent setprotoent setservent telldir tied untie values"],
  ["unary", 0, Infinity, "chomp chop"],
  ["list", 0, Infinity, "chmod chown die exec kill print printf reverse say system unlink utime warn"],
  ["list", 1, Infinity, "formline join open pack push splice sprintf syscall unshift"],
  ["list", 2, Infinity, "tie"],
  ["list", 0, 1, "glob"],
  ["list", 0, 2, "mkdir setpgrp"],
  ["list", 0, 3, "split"],
  ["list", 0, 4, "select"],
  ["list", 1, 1, "getprotobynumber"],
  ["list", 1, 2, "binmode bless unpack"],
  ["list", 2, 2, "accept atan2 bind connect crypt flock gethostbyaddr getnetbyaddr getpriority getservbyname link"],
  ["list", 2, 2, "getservbyport listen msgget opendir pipe rename seekdir semop shutdown symlink truncate waitpid"],
  ["list", 2, 3, "index rindex"],
  ["list", 2, 4, "substr syswrite"],
  ["list", 3, 3, "dbmopen fcntl getsockopt ioctl msgctl msgsnd seek semget setpriority shmctl shmget sysseek vec"],
  ["list", 3, 4, "read send sysopen sysread"],
  ["list", 4, 4, "recv semctl setsockopt shmread shmwrite socket"],
  ["list", 5, 5, "msgrcv socketpair"],
];

export const FUNCTIONS: ReadonlyMap<string, FunctionShape> = new Map(
  SHAPES.flatMap(([form, least, most, names]) =>
    names.split(" ").map((name) => [name, { form, least, most }] as const),
  ),
);

const words = (names: string): ReadonlySet<string> => new Set(names.split(" "));

export const QUOTE_OPERATORS = words("q qq qw qx qr m s tr y");

/** Words that end an expression or join two, and so cannot start a term. */
export const INFIX_WORDS = words("if unless while until for foreach when and or xor eq ne lt gt le ge cmp isa");

/** After these, `//` and `~~` are infix operators. */
export const BEFORE_DEFINED_OR = words("getc pop pos readline readlink readpipe shift umask undef");

const SYNTAX = words(
  "__DATA__ __END__ catch default defer do else elsif eval evalbytes finally format given goto grep last local map my " +
    "next no not our package redo require return sort state sub try use x",
);

const FUNCTIONS_WITHOUT_OVERRIDE = words(
  "defined delete exists pos print printf prototype say scalar split study undef",
);

const FEATURES: ReadonlyMap<string, string> = new Map([
  ...["say", "fc", "state", "isa", "try", "defer", "evalbytes"].map((word) => [word, word] as const),
  ...["given", "when", "default", "break"].map((word) => [word, "switch"] as const),
  ["catch", "try"],
  ["finally", "try"],
  ["__SUB__", "current_sub"],
]);

/** Whatever the features. */
export function isReserved(word: string): boolean {
  return FUNCTIONS.has(word) || SYNTAX.has(word) || INFIX_WORDS.has(word) || QUOTE_OPERATORS.has(word);
}

/** The keyword that a word is under the features in force. `CORE::` before it needs no feature. */
export function keywordOf(word: string, environment: Environment): string | undefined {
  if (word.startsWith("CORE::")) return isReserved(word.slice(6)) ? word.slice(6) : undefined;
  if (!isReserved(word)) return undefined;
  const feature = FEATURES.get(word);
  return feature === undefined || environment.hasFeature(feature) ? word : undefined;
}

/** Whether an imported sub takes the place of the keyword with its own syntax. */
export function isOverridable(keyword: string): boolean {
  return keyword === "evalbytes" || (FUNCTIONS.has(keyword) && !FUNCTIONS_WITHOUT_OVERRIDE.has(keyword));
}
