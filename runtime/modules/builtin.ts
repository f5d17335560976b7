/** The functions of `builtin`. Its `import` notes each name in `%^H`, where the parser looks for it. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isWide, toFloat, toText } from "../values/coerce.js";
import { asCreated, float } from "../values/remembered.js";
import { Dual, LIST, VersionString, VOID, type Result, type Want } from "../values/value.js";
import { WideString, withFlag } from "../values/wide-string.js";
import { expectArguments, textArguments, type ModuleDefinition } from "./definition.js";
import { setHint } from "./hint-hash.js";
import { REFERENCE_FUNCTIONS } from "./scalar-util.js";

function indexed(args: PerlArray, want: Want): Result {
  if (want === LIST) return args.values().flatMap((value, index) => [index, value]);
  if (want === VOID) warnIf("void", "Useless use of builtin::indexed in void context");
  else warnIf("scalar", "Useless use of builtin::indexed in scalar context; use 2 * scalar(@_) instead");
  return args.length * 2;
}

function trim(args: PerlArray): Result {
  const value = args.get(0);
  const text = toText(value, "subroutine entry");
  const isSpace = (at: number): boolean => /\p{White_Space}/u.test(text[at]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  return withFlag(text.slice(start, end), isWide(value));
}

export function builtinCoreModule(): ModuleDefinition {
  const { isweak, ...ofReferences } = REFERENCE_FUNCTIONS;
  const ofOneArgument: Record<string, Body> = {
    ...ofReferences,
    is_weak: isweak,
    is_bool: (args) => typeof args.get(0) === "boolean",
    ceil: (args) => float(Math.ceil(toFloat(args.numeric(0), "ceil"))),
    floor: (args) => float(Math.floor(toFloat(args.numeric(0), "floor"))),
    trim,
    created_as_number: (args) => ["number", "bigint"].includes(typeof asCreated(args.get(0))),
    created_as_string: (args) => {
      const value = asCreated(args.get(0));
      return typeof value === "string" || [WideString, Dual, VersionString].some((kind) => value instanceof kind);
    },
  };
  const subs: Record<string, Body | readonly [string, Body]> = {};
  const add = (name: string, prototype: string, body: Body): void => {
    subs[name] = [
      prototype,
      (args, want) => {
        if (prototype !== "@") expectArguments(args, `builtin::${name}(${prototype && "arg"})`, prototype.length);
        return body(args, want);
      },
    ];
  };
  add("true", "", () => true);
  add("false", "", () => false);
  add("indexed", "@", indexed);
  for (const [name, body] of Object.entries(ofOneArgument)) add(name, "$", body);
  const importFunctions: Body = (args) => {
    for (const name of textArguments(args, 1)) {
      if (!Object.hasOwn(subs, name)) fail(`'${name}' is not recognised as a builtin function`);
      setHint(`builtin/${name}`, 1);
    }
    return [];
  };
  return { subs: { ...subs, import: importFunctions } };
}
