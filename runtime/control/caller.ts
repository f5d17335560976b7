/** `caller` and `wantarray`: readers of the context stack. */
import { glob, type Glob } from "../symbols/glob.js";
import { BORROWED, type PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import { toInteger } from "../values/coerce.js";
import { newHash } from "../values/hash.js";
import { LIST, VOID, type PerlString, type Value, type Want } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { program } from "./program-state.js";
import { currentSite, siteRecord, type Site } from "./sites.js";
import { state, type Frame } from "./state.js";
import { bitsFrom } from "./warning-bits.js";

/** The frame that `caller(level)` describes. */
export function frameAt(level: number): Frame | undefined {
  let frame = level < 0 ? undefined : state.frame;
  for (let rest = level; rest > 0 && frame !== undefined; rest--) frame = frame.parent;
  return frame && shownFor(frame);
}

function shownFor(frame: Frame): Frame {
  let { standIn } = state;
  while (standIn !== undefined && standIn.shown.depth > frame.depth) standIn = standIn.outer;
  return standIn?.shown.depth === frame.depth ? standIn.shown : frame;
}

export function wantarray(want: Want): Value {
  return want === VOID ? undefined : want === LIST;
}

export function caller(level?: Value): Value {
  const frame = frameAt(toInteger(level));
  return frame && fromText(siteRecord(frame.site).package);
}

export function callerList(...level: [] | [Value]): Value[] {
  const frame = frameAt(toInteger(level[0]));
  if (frame === undefined) return [];
  if (level.length === 0) {
    const site = siteRecord(frame.site);
    return [fromText(site.package), fromText(site.file), site.line];
  }
  if (frame.args !== undefined && currentSite().package === "DB") exposeArguments(frame.args, frame.firstArgument);
  return callerDetails(frame);
}

/** The long list of `caller`. */
export function callerDetails(frame: Frame): Value[] {
  const { code, args, evaluation, site } = shownFor(frame);
  const details = placeDetails(site, frame.want);
  details[3] = code === undefined ? "(eval)" : nameOf(code);
  details[4] = code === undefined ? 0 : args !== undefined;
  if (evaluation !== undefined) {
    const isFile = evaluation.kind === "require" || evaluation.kind === "do";
    details[6] = evaluation.text;
    details[7] = isFile || evaluation.kind === "string" ? isFile : undefined;
  }
  return details;
}

/** The same list, without what only a sub or an `eval` has. */
export function placeDetails(place: number, want: Want): Value[] {
  const site = siteRecord(place);
  const details = (site.details ??= fixedDetails(site)).slice();
  details[5] = wantarray(want);
  details[9] = warningBitsAt(site);
  if (site.hintHash.size > 0)
    details[10] = newHash([...site.hintHash].flatMap(([key, value]) => [fromText(key), value && fromText(value)]));
  return details;
}

function fixedDetails({ package: packageName, file, line, hints }: Site): Value[] {
  const [call, options] = [Array.from<Value>({ length: 5 }), [hints, undefined, undefined]];
  return [fromText(packageName), fromText(file), line, ...call, ...options];
}

const subNames = new WeakMap<Glob, PerlString>();

/** `code.name`. That of a named sub follows from its glob alone. */
function nameOf(code: Code): PerlString {
  const named = code.glob;
  let name = subNames.get(named);
  if (name === undefined) {
    name = fromText(code.name);
    if (named.shortName !== "__ANON__") subNames.set(named, name);
  }
  return name;
}

export function warningBitsAt(site: Site): string | undefined {
  return site.warnings ?? (program.warnings ? bitsFrom(() => 1) : undefined);
}

/** `@DB::args` borrows the arguments, those that were shifted too. */
function exposeArguments(args: PerlArray, first: number): void {
  const exposed = glob("DB::args").array;
  exposed.assign();
  exposed.items = args.items.slice(Math.min(args.start, first));
  exposed.traits = BORROWED;
}
