/** The functions of List::Util that take a block. */
import { callCode, invokeSharing } from "../../control/call.js";
import { fail } from "../../control/errors.js";
import { barJumps } from "../../control/jumps.js";
import { aliasScalar } from "../../control/local.js";

import { handOn } from "../../control/returned-arguments.js";
import { carry, enter, leave } from "../../control/scope.js";
import { state } from "../../control/state.js";
import { warnIf } from "../../control/warnings.js";
import { currentArguments } from "../../symbols/arguments-glob.js";
import { findGlob, Glob, globNamed, GlobValue } from "../../symbols/glob.js";
import type { PerlArray } from "../../values/array.js";
import { Code, type Body } from "../../values/code.js";
import { isTrue, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { codeOf } from "../../values/dereference.js";
import { hold, sweep } from "../../values/lifetime.js";
import { overloadsOf } from "../../values/overload.js";
import { destructors, passTemporaries } from "../../values/passed.js";
import { newScalar } from "../../values/scalar.js";
import { LIST, SCALAR, toList, toScalar, type Result, type Value, type Want } from "../../values/value.js";
import { qualify } from "../../symbols/names.js";
import { currentSite } from "../../control/sites.js";

function findBlock(value: Value): Code | undefined {
  if (value instanceof Code || overloadsOf(value) !== undefined) return codeOf(value);
  if (value instanceof GlobValue) return value.glob.code;
  if (value instanceof Glob) return value.code;
  return value instanceof Referent ? undefined : findGlob(qualify(toText(value), currentSite().package))?.code;
}

function blockOf(args: PerlArray, name: string): Code {
  if (args.length === 0) fail(`Usage: List::Util::${name}(block, ...)`);
  const code = findBlock(args.get(0)) ?? fail("Not a subroutine reference");
  return code.body === undefined ? fail(`Undefined subroutine in ${name}`) : code;
}

/** Until the innermost block ends. */
function localized(name: string): Glob {
  const variable = globNamed(name);
  aliasScalar(variable, newScalar(undefined));
  return variable;
}

function leaveWith<Kind extends Result>(result: Kind): Kind {
  carry(result);
  leave();
  return result;
}

/** Until `leaveWith`, no jump can leave the block. */
function enterCalls(): void {
  enter();
  barJumps();
}

function run(block: Code, want: Want): Result {
  return block.native ? callCode(block, [], want) : invokeSharing(block, currentArguments(), want);
}

function test(block: Code): boolean {
  return isTrue(toScalar(run(block, SCALAR)));
}

/** The index of the first argument of which the block says this, or -1. */
function search(args: PerlArray, name: string, wanted: boolean): number {
  const block = blockOf(args, name);
  if (destructors.exist === true) passTemporaries(args.items, args.start);
  enterCalls();
  const topic = localized("main::_");
  for (let index = 1; index < args.length; index++) {
    if (state.temporaries.length > state.floor) sweep();
    topic.setScalar(args.element(index));
    if (test(block) === wanted) return leaveWith(index);
  }
  return leaveWith(-1);
}

function first(args: PerlArray): Value {
  const index = search(args, "first", true);
  return index < 0 ? undefined : handOn(args, index);
}

/** `steps` gets the value after each step. */
function accumulate(args: PerlArray, name: string, steps?: Value[]): Value {
  const block = blockOf(args, name);
  if (args.length < 2) return undefined;
  enterCalls();
  const total = localized("a").set(args.get(1));
  const next = localized("b");
  steps?.push(hold(total.value));
  for (let index = 2; index < args.length; index++) {
    next.setScalar(args.element(index));
    total.set(toScalar(run(block, SCALAR)));
    steps?.push(hold(total.value));
  }
  return leaveWith(total.value);
}

function reductions(args: PerlArray): Value[] {
  const steps: Value[] = [];
  accumulate(args, "reductions", steps);
  return steps;
}

export function warnIfOdd(count: number, name: string): void {
  if (count % 2 === 1) warnIf("misc", `Odd number of elements in ${name}`);
}

/** Runs the block with each pair in `$a` and `$b`, and collects the pairs that pass, or what it maps them to. */
function walkPairs(args: PerlArray, name: "pairfirst" | "pairgrep" | "pairmap"): Value[] {
  const block = blockOf(args, name);
  warnIfOdd(args.length - 1, name);
  const found: Value[] = [];
  enterCalls();
  const key = localized("a");
  const value = localized("b");
  for (let index = 1; index < args.length; index += 2) {
    key.setScalar(args.element(index));
    value.setScalar(index + 1 < args.length ? args.element(index + 1) : newScalar(undefined));
    if (name === "pairmap") {
      for (const mapped of toList(run(block, LIST))) found.push(mapped);
    } else if (test(block)) {
      found.push(key.value, value.value);
      if (name === "pairfirst") break;
    }
  }
  return leaveWith(found);
}

function withBlock(body: Body): readonly [string, Body] {
  return ["&@", body];
}

export function blockFunctions(): Record<string, readonly [string, Body]> {
  return {
    first: withBlock(first),
    any: withBlock((args) => search(args, "any", true) >= 0),
    all: withBlock((args) => search(args, "all", false) < 0),
    none: withBlock((args) => search(args, "none", true) < 0),
    notall: withBlock((args) => search(args, "notall", false) >= 0),
    reduce: withBlock((args) => accumulate(args, "reduce")),
    reductions: withBlock(reductions),
    pairfirst: withBlock((args, want): Result => {
      const pair = walkPairs(args, "pairfirst");
      return want === LIST ? pair : pair.length > 0 || undefined;
    }),
    pairgrep: withBlock((args, want): Result => {
      const kept = walkPairs(args, "pairgrep");
      return want === LIST ? kept : kept.length / 2;
    }),
    pairmap: withBlock((args, want): Result => {
      const mapped = walkPairs(args, "pairmap");
      return want === LIST ? mapped : mapped.length;
    }),
  };
}
