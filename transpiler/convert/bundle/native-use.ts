/**
 * Whether a file can do without the C library, so that `build --bundle` may leave out the native code that reaches it.
 * Besides the system's functions, deep recursion needs it, for a larger stack.
 */
import * as io from "../../../runtime/io/index.js";
import * as system from "../../../runtime/system/index.js";
import type { Translation } from "../../compile/translate.js";
import { isSub, type Visit } from "../../parse/syntax-nodes.js";

const OUTPUT_AND_CLOCK = /^(?:print|printf|say)(?:To)?$|^(?:select|time)$/;
const MATHEMATICS = /^(?:atan2|cos|exp|log|sin)$|power/i;
const SYSTEM_VARIABLES = /^main::(?:SIG|ENV|[<>()])$/;

/** The built-in modules that compute, and call no sub by a name of their own choice. */
const PURE_PARTS = new Set(
  (
    "base builtin bytes Carp charnames constant coreFunctions Exporter Exporter_Heavy feature integer lib List_Util mro parent re " +
    "Scalar_Util strict Sub_Util subs unicodeNames unicodeProperties utf8 vars version warnings warnings_register"
  ).split(" "),
);

/** Stands for a callee that is computed, and for a sub that has no name. */
const ANY = "";

export interface NativeUse {
  readonly callsC: boolean;
  /** By the last parts of their names: each sub, with one that it calls. */
  readonly calls: readonly (readonly [caller: string, callee: string])[];
}

function shortName(name: string): string {
  return name.slice(name.lastIndexOf(":") + 1);
}

function calleeOf({ node }: Visit): string | undefined {
  if (node.kind === "methodCall") return typeof node.method === "string" ? shortName(node.method) : ANY;
  if (node.kind === "call") return node.callee.kind === "subName" ? shortName(node.callee.variable.name) : ANY;
  return undefined;
}

function callerOf(visit: Visit): string | undefined {
  let outer = visit.parent;
  while (outer !== undefined && !isSub(outer.node)) outer = outer.parent;
  if (outer?.node.kind !== "subDefinition") return outer && ANY;
  return shortName(outer.node.variable.name);
}

export function nativeUseOf({ imports }: Translation, visits: readonly Visit[]): NativeUse {
  const isNative = (name: string): boolean =>
    MATHEMATICS.test(name) || ((name in io || name in system) && !OUTPUT_AND_CLOCK.test(name));
  // A sub that is installed under another name, or that perl calls by itself, is beyond the graph of calls.
  const isOpaque = ({ node }: Visit): boolean =>
    node.kind === "glob" ||
    (node.kind === "dereference" && node.sigil === "*") ||
    (node.kind === "builtin" && node.name === "tie") ||
    (node.kind === "subDefinition" && node.variable.name.endsWith("AUTOLOAD")) ||
    (node.kind === "variable" && SYSTEM_VARIABLES.test(node.variable.name));
  const calls = new Map<string, readonly [string, string]>();
  for (const visit of visits) {
    const callee = calleeOf(visit);
    const caller = callee === undefined ? undefined : callerOf(visit);
    if (caller !== undefined) calls.set(`${caller} ${callee}`, [caller, callee!]);
  }
  return { callsC: [...imports].some(isNative) || visits.some(isOpaque), calls: [...calls.values()] };
}

/** Takes all the files of a conversion, and gives a test for each, with the parts that it needs. */
export function doingWithoutC(all: readonly NativeUse[]): (use: NativeUse, parts: readonly string[]) => boolean {
  const callers = new Map<string, Set<string>>();
  const calleeCounts = new Map<string, number>();
  for (const [caller, callee] of all.flatMap(({ calls }) => calls)) {
    if (!callers.has(callee)) callers.set(callee, new Set());
    if (!callers.get(callee)!.has(caller)) calleeCounts.set(caller, (calleeCounts.get(caller) ?? 0) + 1);
    callers.get(callee)!.add(caller);
  }
  // From the subs that call none up to their callers. Those that are never reached lead into a circle.
  const bounded = new Set([...callers.keys()].filter((name) => name !== ANY && !calleeCounts.has(name)));
  for (const name of bounded) {
    for (const caller of callers.get(name) ?? []) {
      calleeCounts.set(caller, calleeCounts.get(caller)! - 1);
      if (calleeCounts.get(caller) === 0 && caller !== ANY) bounded.add(caller);
    }
  }
  return ({ callsC, calls }, parts) =>
    !callsC && parts.every((part) => PURE_PARTS.has(part)) && calls.every(([, callee]) => bounded.has(callee));
}
