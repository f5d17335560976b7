/**
 * The call stack as a module written in Perl would see it. Level 0 is the call of the native sub that is running, which
 * has no frame, and level 1 is what `caller(0)` says at that place. A `CORE::GLOBAL::caller` is obeyed.
 */
import { callCode } from "../../control/call.js";
import { callerList, warningBitsAt } from "../../control/caller.js";
import { currentSite, siteFor } from "../../control/sites.js";
import { state } from "../../control/state.js";
import { findGlob, glob } from "../../symbols/glob.js";
import { isTrue, toText } from "../../values/coerce.js";
import { LIST, toList, type Value } from "../../values/value.js";

export interface Call {
  readonly package: string;
  readonly file: string;
  readonly line: string;
  readonly warnings: string | undefined;
  readonly sub?: string;
  /** Only where they were asked for and the call has its own. */
  readonly args?: readonly Value[];
  /** The source of a string `eval`, or the file of a `require`. */
  readonly evalText?: string;
  readonly isRequire?: boolean;
}

/** What `@DB::args` still holds after a `CORE::GLOBAL::caller` that does not fill it. */
export const ARGUMENTS_NOT_SET = "** Incomplete caller override detected; @DB::args were not set **";

let debuggerSite: number | undefined;

function fieldsOfCaller(level: number, withArguments: boolean): Value[] {
  const override = findGlob("CORE::GLOBAL::caller")?.code;
  const site = state.site;
  if (withArguments && override !== undefined) glob("DB::args").array.assign(ARGUMENTS_NOT_SET);
  // `caller` sets `@DB::args` only for code in that package.
  if (withArguments) state.site = debuggerSite ??= siteFor({ ...currentSite(), package: "DB" });
  const fields = override?.body === undefined ? callerList(level) : toList(callCode(override, [level], LIST));
  state.site = site;
  return fields;
}

export function callAt(level: number, withArguments: boolean = false): Call | undefined {
  if (level === 0) {
    const site = currentSite();
    return { package: site.package, file: site.file, line: `${site.line}`, warnings: warningBitsAt(site) };
  }
  const [packageName, file, line, sub, hasArguments, , evalText, isRequire, , warnings] = fieldsOfCaller(
    level - 1,
    withArguments,
  );
  if (packageName === undefined && line === undefined) return undefined;
  return {
    package: toText(packageName),
    file: toText(file),
    line: toText(line),
    warnings: warnings === undefined ? undefined : toText(warnings),
    sub: toText(sub ?? "__ANON__::"),
    args: withArguments && isTrue(hasArguments) ? glob("DB::args").array.values() : undefined,
    evalText: evalText === undefined ? undefined : toText(evalText),
    isRequire: isTrue(isRequire),
  };
}
