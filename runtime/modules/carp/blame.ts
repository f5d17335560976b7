/** Which call Carp holds responsible. Levels are those of `callAt`. */
import { findGlob } from "../../symbols/glob.js";
import { findStash } from "../../symbols/stash.js";
import { isTrue, toInteger } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";
import { textArguments } from "../definition.js";
import { callAt } from "./calls.js";

/** A variable of the package `Carp`, which need not be loaded. */
export function setting(name: string): Value {
  return findGlob(`Carp::${name}`)?.value;
}

export function isListedIn(table: "Internal" | "CarpInternal", packageName: string): boolean {
  return isTrue(findGlob(`Carp::${table}`)?.slots.hash?.get(fromText(packageName)));
}

function trustedBy(packageName: string): string[] {
  const stash = findStash(packageName);
  const chosen = stash?.findGlob("CARP_NOT")?.slots.array;
  const trusted = chosen !== undefined && chosen.length > 0 ? chosen : stash?.findGlob("ISA")?.slots.array;
  return trusted === undefined ? [] : textArguments(trusted);
}

function trusts(packageName: string, other: string): boolean {
  const circle = new Set([packageName]);
  for (const member of circle) for (const trusted of trustedBy(member)) circle.add(trusted);
  return circle.has(other);
}

/** The first call that crosses between packages that do not trust each other. */
export function blamedLevel(): number | undefined {
  let toSkip = toInteger(setting("CarpLevel"));
  let called = callAt(0)?.package ?? "main";
  for (let level = 1; ; level++) {
    const caller = callAt(level)?.package;
    if (caller === undefined) return undefined;
    const isInternal =
      isListedIn("Internal", caller) || isListedIn("CarpInternal", caller) || isListedIn("CarpInternal", called);
    if (!isInternal && !trusts(called, caller) && !trusts(caller, called) && toSkip-- <= 0) return level;
    called = caller;
  }
}

/** Where a backtrace starts, after `extra` more calls than `$Carp::CarpLevel` asks to skip. */
export function backtraceLevel(extra: number): number {
  let toSkip = toInteger(setting("CarpLevel")) + extra;
  let firstInternal: number | undefined;
  for (let level = 0; ; level++) {
    const caller = callAt(level)?.package;
    if (caller === undefined) return firstInternal ?? 0;
    if (isListedIn("CarpInternal", caller) || toSkip-- > 0) continue;
    if (!isListedIn("Internal", caller)) return level;
    firstInternal ??= level;
  }
}
