/** `overload` and `overloading`. `values/overload.ts` reads what they set. */
import { fail } from "../control/errors.js";
import { compiling, HINT_NO_OVERLOADING } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { registerCategory } from "../control/warning-bits.js";
import { warnIf } from "../control/warnings.js";
import { glob } from "../symbols/glob.js";
import { findMethod, findMethodGlob, invalidateMethods } from "../symbols/methods.js";
import { findStash, stashNamed, type Stash } from "../symbols/stash.js";
import type { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { describeReference, toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { OPERATOR_GROUPS, OPERATORS, overloadMethod, overloadsOf } from "../values/overload.js";
import type { Value } from "../values/value.js";
import { defineSubs, textArguments, type ModuleDefinition } from "./definition.js";
import { hintHash, setHint } from "./hint-hash.js";
import { constantOverloading } from "./overload-constants.js";

function placeholder(): Code {
  return glob("overload::nil").ensureCode();
}

/** `pairs` has operators and their methods in turn. */
function overload(packageName: string, pairs: readonly Value[]): Value[] {
  const stash = stashNamed(packageName);
  stash.glob("((").setCode(placeholder());
  for (let index = 0; index < pairs.length; index += 2) {
    const operator = toText(pairs[index]);
    const method = pairs[index + 1];
    if (!OPERATORS.includes(operator)) warnIf("overload", `overload arg '${operator}' is invalid`);
    const holder = stash.glob(operator === "fallback" ? "()" : `(${operator}`);
    const isCallable = method instanceof Code || overloadMethod(overloadsOf(method), "&{}") !== undefined;
    if (operator !== "fallback" && isCallable) {
      holder.setCode(codeOf(method));
    } else {
      holder.set(method);
      holder.setCode(placeholder());
    }
  }
  return [];
}

function removeOverloads(args: PerlArray): Value[] {
  const stash = stashNamed(currentSite().package);
  for (const operator of textArguments(args, 1)) {
    if (!OPERATORS.includes(operator)) warnIf("overload", `overload arg '${operator}' is invalid`);
    stash.delete(operator === "fallback" ? "()" : `(${operator}`);
  }
  invalidateMethods();
  return [];
}

function classOf(subject: Value): Stash | undefined {
  return subject instanceof Referent ? subject.stash : findStash(toText(subject));
}

function methodFor(subject: Value, operator: string): Code | undefined {
  const stash = classOf(subject);
  const holder = stash && findMethodGlob(stash, `(${operator}`);
  return stash && holder?.code === placeholder() ? findMethod(stash, toText(holder.value)) : holder?.code;
}

function plainString(args: PerlArray): Value {
  const value = args.get(0);
  return value instanceof Referent ? describeReference(value) : toPerlString(value);
}

export const overloadModule: ModuleDefinition = {
  version: "1.35",
  subs: {
    nil: () => [],
    import: (args) => overload(currentSite().package, args.values(1)),
    unimport: removeOverloads,
    OVERLOAD: (args) => overload(toText(args.get(0)), args.values(1)),
    Overloaded: (args) => {
      const stash = classOf(args.get(0));
      return stash && (findMethodGlob(stash, "()") ?? findMethodGlob(stash, "(("));
    },
    Method: (args) => methodFor(args.get(0), toText(args.get(1))),
    OverloadedStringify: (args) =>
      ['""', "0+", "bool", "nomethod"].map((operator) => methodFor(args.get(0), operator)).find(Boolean),
    StrVal: plainString,
    AddrRef: plainString,
  },
  setUp: () => {
    defineSubs("overload", { subs: constantOverloading() });
    registerCategory("overload");
    glob("overload::ops").hash.assign(Object.entries(OPERATOR_GROUPS).flat());
  },
};

function switchOverloading(named: readonly string[], on: boolean): Value[] {
  for (const operator of named) if (!OPERATORS.includes(operator)) fail(`'${operator}' is not a valid overload`);
  const listed = hintHash().get("overloading");
  const isAnyOff = (compiling.hints & HINT_NO_OVERLOADING) !== 0;
  const before = !isAnyOff ? [] : listed === undefined ? OPERATORS : toText(listed).split(" ");
  const off = OPERATORS.filter((operator) =>
    named.length === 0 || named.includes(operator) ? !on : before.includes(operator),
  );
  compiling.hints = off.length > 0 ? compiling.hints | HINT_NO_OVERLOADING : compiling.hints & ~HINT_NO_OVERLOADING;
  if (off.length === 0 || off.length === OPERATORS.length) hintHash().delete("overloading");
  else setHint("overloading", off.join(" "));
  return [];
}

export const overloadingModule: ModuleDefinition = {
  version: "0.02",
  subs: {
    import: (args) => switchOverloading(textArguments(args, 1), true),
    unimport: (args) => switchOverloading(textArguments(args, 1), false),
  },
};
