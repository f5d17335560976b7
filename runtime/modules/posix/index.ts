/** `POSIX`: its commonly used functions and constants, by the C header that has them. */
import { failUnsupported } from "../../control/errors.js";
import { currentSite } from "../../control/sites.js";
import { glob } from "../../symbols/glob.js";
import { getpwuid } from "../../system/databases.js";
import { CATEGORIES } from "../../text/locale.js";
import { SA_RESTART } from "../../system/signal-catcher.js";
import { SIGNAL_NAMES } from "../../system/signal-names.js";
import { SA_NODEFER, SA_RESETHAND, SA_SIGINFO } from "../../system/signals.js";
import { userId } from "../../system/users.js";
import type { Body } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { LARGEST_SIGNED, LARGEST_UNSIGNED, SMALLEST_SIGNED } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { unsupportedBody, type ModuleDefinition } from "../definition.js";
import { errorConstants } from "../errno.js";
import { exportTo } from "../exporter.js";
import { fileTypeTests, PERMISSIONS, SEEK_ORIGINS, STANDARD_FLAGS } from "../fcntl.js";
import { builtinWrappers } from "./builtin-wrappers.js";
import { calendarFunctions } from "./calendar.js";
import { localeFunctions } from "./locale.js";
import { classicMathematics, FLOAT_CLASSES, laterMathematics, numberParsers } from "./mathematics.js";
import { MASK_CHANGES, realTimeHandlers, signalClasses, signalFunctions } from "./signal-actions.js";
import { abort, creat, descriptorFunctions, errnoFunction, getenv, mkfifo, raise } from "./system.js";
import {
  fstat,
  lchown,
  nice,
  shadowingFunctions,
  stringFunctions,
  times,
  uname,
  waitStatusFunctions,
} from "./system.js";
import { terminalConstants, terminalFunctions, termiosClass } from "./terminal.js";

type Members = Readonly<Record<string, Value | Body>>;

/** They can be imported, and die with their name when they are called. */
function missing(names: string): Members {
  return Object.fromEntries(names.split(" ").map((name) => [name, unsupportedBody(`POSIX::${name}`)]));
}

/** Constants that count from zero. */
function numbered(prefix: string, names: string): Members {
  return Object.fromEntries(names.split(" ").map((name, number) => [prefix + name, number]));
}

const FLOAT_LIMITS = {
  DBL_DIG: 15,
  DBL_EPSILON: Number.EPSILON,
  DBL_MANT_DIG: 53,
  DBL_MAX: Number.MAX_VALUE,
  DBL_MAX_10_EXP: 308,
  DBL_MAX_EXP: 1024,
  DBL_MIN: 2 ** -1022,
  DBL_MIN_10_EXP: -307,
  DBL_MIN_EXP: -1021,
  FLT_DIG: 6,
  FLT_EPSILON: 2 ** -23,
  FLT_MANT_DIG: 24,
  FLT_MAX: (2 - 2 ** -23) * 2 ** 127,
  FLT_MAX_10_EXP: 38,
  FLT_MAX_EXP: 128,
  FLT_MIN: 2 ** -126,
  FLT_MIN_10_EXP: -37,
  FLT_MIN_EXP: -125,
  FLT_RADIX: 2,
  FLT_ROUNDS: 1,
};

const MATHEMATICAL_CONSTANTS = {
  HUGE_VAL: Infinity,
  INFINITY: Infinity,
  NAN: NaN,
  M_E: Math.E,
  M_LN2: Math.LN2,
  M_LN10: Math.LN10,
  M_LOG2E: Math.LOG2E,
  M_LOG10E: Math.LOG10E,
  M_PI: Math.PI,
  M_PI_2: Math.PI / 2,
  M_PI_4: Math.PI / 4,
  M_1_PI: 1 / Math.PI,
  M_2_PI: 2 / Math.PI,
  M_2_SQRTPI: 2 / Math.sqrt(Math.PI),
  M_SQRT2: Math.SQRT2,
  M_SQRT1_2: Math.SQRT1_2,
};

function integerLimits(): Members {
  return {
    CHAR_BIT: 8,
    CHAR_MAX: 127,
    CHAR_MIN: -128,
    SCHAR_MAX: 127,
    SCHAR_MIN: -128,
    UCHAR_MAX: 255,
    SHRT_MAX: 2 ** 15 - 1,
    SHRT_MIN: -(2 ** 15),
    USHRT_MAX: 2 ** 16 - 1,
    INT_MAX: 2 ** 31 - 1,
    INT_MIN: -(2 ** 31),
    UINT_MAX: 2 ** 32 - 1,
    LONG_MAX: LARGEST_SIGNED,
    LONG_MIN: SMALLEST_SIGNED,
    ULONG_MAX: LARGEST_UNSIGNED,
    SSIZE_MAX: LARGEST_SIGNED,
    NAME_MAX: 255,
    PATH_MAX: 4096,
    PIPE_BUF: 4096,
    NGROUPS_MAX: 65_536,
    MAX_CANON: 255,
    MAX_INPUT: 255,
    MB_LEN_MAX: 16,
    _POSIX_NAME_MAX: 14,
    _POSIX_PATH_MAX: 256,
    _POSIX_PIPE_BUF: 512,
  };
}

function signalMembers(): Members {
  const signals = SIGNAL_NAMES.map((name, number) => [`SIG${name === "IO" ? "POLL" : name}`, number] as const);
  return {
    ...Object.fromEntries(signals.filter(([name]) => !/ZERO|STKFLT|WINCH|PWR|NUM/.test(name))),
    SIG_DFL: 0,
    SIG_IGN: 1,
    SIG_ERR: -1,
    ...MASK_CHANGES,
    SA_NOCLDWAIT: 2,
    SA_ONSTACK: 0x8000000,
    SA_NOCLDSTOP: 1,
    SA_SIGINFO,
    SA_RESTART,
    SA_NODEFER,
    SA_RESETHAND,
    raise,
    ...signalFunctions(),
  };
}

/** Everything in them is exported by default. */
function headers(): Record<string, Members> {
  const { S_ISBLK, S_ISCHR, S_ISDIR, S_ISFIFO, S_ISREG } = fileTypeTests();
  const modes = { ...PERMISSIONS, S_ISBLK, S_ISCHR, S_ISDIR, S_ISFIFO, S_ISREG };
  return {
    ctype_h: {},
    errno_h: { ...errorConstants(), errno: errnoFunction },
    fcntl_h: { ...STANDARD_FLAGS, ...SEEK_ORIGINS, ...modes, creat },
    float_h: FLOAT_LIMITS,
    limits_h: integerLimits(),
    locale_h: {
      ...CATEGORIES,
      ...localeFunctions(),
    },
    math_h: { ...MATHEMATICAL_CONSTANTS, ...FLOAT_CLASSES, ...classicMathematics() },
    signal_h: signalMembers(),
    stdio_h: { BUFSIZ: 8192, EOF: -1, FILENAME_MAX: 4096, ...SEEK_ORIGINS },
    stdlib_h: {
      EXIT_SUCCESS: 0,
      EXIT_FAILURE: 1,
      RAND_MAX: 2 ** 31 - 1,
      getenv,
      ...numberParsers(),
      abort,
      ...missing("mblen mbtowc wctomb"),
    },
    string_h: stringFunctions(),
    sys_stat_h: { ...modes, mkfifo, fstat },
    sys_utsname_h: { uname },
    sys_wait_h: { WNOHANG: 1, WUNTRACED: 2, ...waitStatusFunctions() },
    termios_h: { ...terminalConstants(), ...terminalFunctions() },
    time_h: { CLOCKS_PER_SEC: 1e6, CLK_TCK: 100, ...calendarFunctions() },
    unistd_h: {
      F_OK: 0,
      X_OK: 1,
      W_OK: 2,
      R_OK: 4,
      STDIN_FILENO: 0,
      STDOUT_FILENO: 1,
      STDERR_FILENO: 2,
      ...numbered("_SC_", "ARG_MAX CHILD_MAX CLK_TCK NGROUPS_MAX OPEN_MAX STREAM_MAX TZNAME_MAX JOB_CONTROL SAVED_IDS"),
      ...numbered("_PC_", "LINK_MAX MAX_CANON MAX_INPUT NAME_MAX PATH_MAX PIPE_BUF CHOWN_RESTRICTED NO_TRUNC VDISABLE"),
      _SC_VERSION: 29,
      NULL: undefined,
      _SC_PAGESIZE: 30,
      ...SEEK_ORIGINS,
      ...descriptorFunctions(),
      cuserid: () => getpwuid(userId(true)),
    },
  };
}

function autoload(): never {
  return failUnsupported(toText(glob("POSIX::AUTOLOAD").value));
}

/** The name of a header needs no colon. */
const importSymbols: Body = (args) => {
  const requests = args.values(1).map((request) => toText(request).replace(/^(?=\w+_h$)/, ":"));
  return exportTo("POSIX", currentSite().package, requests);
};

export function posixModule(): ModuleDefinition {
  const byHeader = headers();
  const standard: Members = Object.fromEntries(Object.values(byHeader).flatMap((members) => Object.entries(members)));
  const later = { ...laterMathematics(), ...missing("remquo") };
  const optional = {
    ...later,
    ...shadowingFunctions(),
    ...builtinWrappers(),
    times,
    lchown,
    nice,
    _SC_NPROCESSORS_ONLN: 84,
    ...missing("strtold"),
  };
  const subs: Record<string, Body> = {
    AUTOLOAD: autoload,
    import: importSymbols,
    ...signalClasses(),
    ...termiosClass(),
  };
  const constants: Record<string, Value> = {};
  for (const [name, member] of Object.entries({ ...standard, ...optional })) {
    if (typeof member === "function") subs[name] = member;
    else constants[name] = member;
  }
  const tagged = Object.entries({ ...byHeader, math_h_c99: { ...byHeader.math_h, ...later } });
  return {
    version: "2.03",
    subs,
    constants,
    setUp: () => void glob("POSIX::SIGRT").hash.enchant(realTimeHandlers),
    exports: [...Object.keys(standard), "%SIGRT"],
    optionalExports: Object.keys(optional),
    exportTags: Object.fromEntries(tagged.map(([header, members]) => [header, Object.keys(members)])),
  };
}
