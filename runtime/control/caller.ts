/** `caller` and `wantarray`: readers of the context stack. */
import { glob } from "../symbols/glob.js";
import { BORROWED, type PerlArray } from "../values/array.js";
import { toInteger } from "../values/coerce.js";
import { newHash } from "../values/hash.js";
import { LIST, VOID, type Value, type Want } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { program } from "./program-state.js";
import { currentSite, siteRecord, type Site } from "./sites.js";
import { state, type Frame } from "./state.js";
import { bitsFrom } from "./warning-bits.js";

/** The frame that `caller(level)` describes. */
export function frameAt(level: number): Frame | undefined {
  let frame = level < 0 ? undefined : state.frame;
  for (let rest = level; rest > 0 && frame !== undefined; rest--) frame = frame.parent;
  return frame;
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
  const site = siteRecord(frame.site);
  const place = [fromText(site.package), fromText(site.file), site.line];
  if (level.length === 0) return place;
  const { code, args, evaluation } = frame;
  if (args !== undefined && currentSite().package === "DB") exposeArguments(args, frame.firstArgument);
  const isFile = evaluation?.kind === "require" || evaluation?.kind === "do";
  const isString = evaluation?.kind === "string";
  return [
    ...place,
    code === undefined ? "(eval)" : fromText(code.name),
    code === undefined ? 0 : args !== undefined,
    wantarray(frame.want),
    evaluation?.text,
    isFile || isString ? isFile : undefined,
    site.hints,
    warningBitsAt(site),
    site.hintHash.size === 0
      ? undefined
      : newHash([...site.hintHash].flatMap(([key, value]) => [fromText(key), value && fromText(value)])),
  ];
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
