/** `Carp`. */
import { callCode } from "../../control/call.js";
import { die, hooks, warn } from "../../control/errors.js";
import { currentSite, siteFor, siteRecord } from "../../control/sites.js";
import { state } from "../../control/state.js";
import { glob } from "../../symbols/glob.js";
import type { PerlArray } from "../../values/array.js";
import { Code, type Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { temporary } from "../../values/lifetime.js";
import type { Value } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";
import type { ModuleDefinition } from "../definition.js";
import { formatArgument, formatCall, formatPattern } from "./arguments.js";
import { backtraceLevel, blamedLevel, isListedIn } from "./blame.js";
import { callAt } from "./calls.js";
import { backtrace, longMessage, shortMessage } from "./messages.js";

const DEFAULTS = { MaxEvalLen: 0, Verbose: 0, CarpLevel: 0, MaxArgLen: 64, MaxArgNums: 8 };

/** `longmess` leaves out the sub that calls it, as it would `confess`. */
function longmess(args: PerlArray): Value[] {
  const caller = currentSite().package;
  return longMessage(args.values(), isListedIn("Internal", caller) || isListedIn("CarpInternal", caller) ? 0 : 1);
}

let siteInCarp: number | undefined;

/** Perl's Carp is written in Perl, so a `__DIE__` or `__WARN__` hook that looks at its callers finds a frame of Carp's. */
function reporter(name: string, compose: (parts: Value[]) => Value[], deliver: (message: Value[]) => Value): Body {
  return (args, want) => {
    const message = compose(args.values());
    if ((hooks.__DIE__ ?? hooks.__WARN__) === undefined) return deliver(message);
    const framed = temporary(
      new Code(() => {
        state.site = siteInCarp ??= siteFor({ ...siteRecord(0), package: "Carp", file: "perl2ts/Carp.pm", line: 1 });
        return deliver(message);
      }),
    );
    framed.namingGlob = glob(`Carp::${name}`);
    return callCode(framed, args.values(), want);
  };
}

function callerInfo(args: PerlArray): Value[] {
  const call = callAt(toInteger(args.get(0)) + 1, true);
  if (call === undefined) return [];
  const { package: pack, file, line, sub, evalText: evaltext } = call;
  const fields = Object.entries({ pack, file, line, sub, evaltext, sub_name: formatCall(call) });
  return [
    ...fields.flatMap(([key, text]) => [key, text && fromText(text)]),
    ...Object.entries({ has_args: call.args !== undefined, is_require: call.isRequire }).flat(),
  ];
}

export const carpModule: ModuleDefinition = {
  version: "1.52",
  subs: {
    croak: reporter("croak", shortMessage, die),
    carp: reporter("carp", shortMessage, warn),
    confess: reporter("confess", longMessage, die),
    cluck: reporter("cluck", longMessage, warn),
    longmess,
    shortmess: (args) => shortMessage(args.values()),
    export_fail: (args) => {
      const isVerbose = toText(args.get(1)) === "verbose";
      if (isVerbose) glob("Carp::Verbose").set("verbose");
      return args.values(isVerbose ? 2 : 1);
    },
    "Regexp::CARP_TRACE": (args) => formatPattern(args.get(0)),
    // Not documented, but other modules call these.
    longmess_heavy: (args) => longMessage(args.values(), 1),
    shortmess_heavy: (args) => shortMessage(args.values()),
    short_error_loc: () => Math.max(0, (blamedLevel() ?? 0) - 1),
    long_error_loc: () => backtraceLevel(1) - 1,
    ret_backtrace: (args) => backtrace(args.values(1), toInteger(args.get(0)) + 1),
    caller_info: callerInfo,
    format_arg: (args) => fromText(formatArgument(args.get(0))),
  },
  exports: ["confess", "croak", "carp"],
  optionalExports: ["cluck", "verbose", "longmess", "shortmess"],
  setUp: () => {
    for (const [name, value] of Object.entries(DEFAULTS)) glob(`Carp::${name}`).set(value);
    glob("Carp::EXPORT_FAIL").array.assign("verbose");
    glob("Carp::CarpInternal").hash.fill(["Carp", 1, "warnings", 1]);
    glob("Carp::Internal").hash.fill(["Exporter", 1, "Exporter::Heavy", 1]);
  },
};
