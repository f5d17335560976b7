/** `caller` and `wantarray`: readers of the context stack. */
import { glob, type Glob } from "../symbols/glob.js";
import { BORROWED, type PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import { toInteger } from "../values/coerce.js";
import { newHash } from "../values/hash.js";
import { LIST, VOID, type PerlString, type Value, type Want } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { fail } from "./errors.js";
import { program } from "./program-state.js";
import { currentSite, siteRecord, type Site } from "./sites.js";
import { state, type Evaluation, type Frame } from "./state.js";
import { bitsFrom } from "./warning-bits.js";

/** The frame that `caller(level)` describes. */
export function frameAt(level: number): Frame | undefined {
  let frame = level < 0 ? undefined : state.frame;
  for (let rest = level; rest > 0 && frame !== undefined; rest--) frame = frame.parent;
  return state.standIn === undefined ? frame : frame && shownFor(frame);
}

function shownFor(frame: Frame): Frame {
  let { standIn } = state;
  while (standIn !== undefined && standIn.shown.depth > frame.depth) standIn = standIn.outer;
  return standIn?.shown.depth === frame.depth ? standIn.shown : frame;
}

export function wantarray(want: Want): Value {
  return want === VOID ? undefined : want === LIST;
}

/** What `caller` says of a statement, as Perl values. */
export class Place {
  readonly package: PerlString;
  private fileText = "";
  private fileName: PerlString = "";
  readonly line: number;
  readonly hints: number;
  readonly warnings: string | undefined;
  readonly hasHintHash: boolean;
  /** The glob that named the latest sub that was asked about here. A statement seldom calls another the next time. */
  private callee: Glob | undefined = undefined;
  private calleeName: PerlString = "";
  ofTailCall: Place | undefined = undefined;

  constructor(readonly site: Site) {
    this.package = fromText(site.package);
    this.line = site.line;
    this.hints = site.hints;
    this.warnings = site.warnings;
    this.hasHintHash = site.hintHash.size > 0;
  }

  /** An `eval` that is repeated gets a new name each time. */
  get file(): PerlString {
    const { file } = this.site;
    if (file !== this.fileText) this.fileName = fromText((this.fileText = file));
    return this.fileName;
  }

  /** `code.name`. */
  nameOf(code: Code): PerlString {
    const named = code.glob;
    return named === this.callee && named.slots.owner === named ? this.calleeName : this.learnName(code);
  }

  private learnName(code: Code): PerlString {
    const named = code.glob;
    this.callee = named.slots.owner === named ? named : undefined;
    return (this.calleeName = fromText(code.name));
  }

  /** The long list of `caller`, without what only a string `eval` or a `require` has. */
  details(name: Value, hasArguments: Value, want: Want): Value[] {
    const warnings = this.warnings ?? warningBitsAt(this.site);
    const hintHash = this.hasHintHash ? hintHashOf(this.site) : undefined;
    const { file, line, hints } = this;
    return [
      this.package,
      file,
      line,
      name,
      hasArguments,
      wantarray(want),
      undefined,
      undefined,
      hints,
      warnings,
      hintHash,
    ];
  }
}

function hintHashOf({ hintHash }: Site): Value {
  return newHash([...hintHash].flatMap(([key, value]) => [fromText(key), value && fromText(value)]));
}

function placeAt(site: number): Place {
  const record = siteRecord(site);
  return (record.place ??= new Place(record));
}

/** Where a frame was opened. */
function placeOf({ site, want, code }: Frame): Place {
  const place = placeAt(site);
  const { tailCall } = place.site;
  if (tailCall === undefined || code === undefined || (want !== VOID && tailCall.endsWith("v"))) return place;
  return (place.ofTailCall ??= new Place({ ...place.site, line: place.line - Number.parseInt(tailCall) }));
}

function levelOf(level: Value): number {
  return typeof level === "number" && (level | 0) === level ? level : level === undefined ? 0 : toInteger(level);
}

export function caller(level?: Value): Value {
  const frame = frameAt(levelOf(level));
  return frame && placeAt(frame.site).package;
}

export function callerList(...level: [] | [Value]): Value[] {
  return level.length === 0 ? briefCaller() : callerAt(levelOf(level[0]));
}

function briefCaller(): Value[] {
  const frame = frameAt(0);
  if (frame === undefined) return [];
  const place = placeOf(frame);
  return [place.package, place.file, place.line];
}

function callerAt(level: number): Value[] {
  const frame = frameAt(level);
  if (frame === undefined) return [];
  if (frame.args !== undefined && currentSite().package === "DB") exposeArguments(frame.args, frame.firstArgument);
  return detailsOf(frame, frame.want);
}

/** The long list of `caller`. */
export function callerDetails(frame: Frame): Value[] {
  return detailsOf(shownFor(frame), frame.want);
}

function detailsOf(frame: Frame, want: Want): Value[] {
  const { code, args, evaluation } = frame;
  const place = placeOf(frame);
  if (code !== undefined) return place.details(place.nameOf(code), args !== undefined, want);
  return evalDetails(place.details("(eval)", 0, want), evaluation);
}

function evalDetails(details: Value[], evaluation: Evaluation | undefined): Value[] {
  if (evaluation === undefined) return details;
  const isFile = evaluation.kind === "require" || evaluation.kind === "do";
  details[6] = evaluation.text;
  details[7] = isFile || evaluation.kind === "string" ? isFile : undefined;
  return details;
}

/** The same list, without what only a sub or an `eval` has. */
export function placeDetails(site: number, want: Want): Value[] {
  return placeAt(site).details(undefined, undefined, want);
}

export function warningBitsAt(site: Site): string | undefined {
  return site.warnings ?? (program.warnings ? bitsFrom(() => 1) : undefined);
}

/** `@DB::args` borrows the arguments, those that were shifted too. */
function exposeArguments(args: PerlArray, first: number): void {
  const exposed = glob("DB::args").array;
  if (exposed.magic !== undefined) fail("Cannot set tied @DB::args");
  exposed.assign();
  exposed.items = args.items.slice(Math.min(args.start, first));
  exposed.traits = BORROWED;
}
