/** Formats, and `write`, which runs one and breaks its output into pages. */
import { invoke } from "../control/call.js";
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { ensureHandle, holderOf, outputStreamIn } from "../io/lookup.js";
import { bytesFor } from "../io/output.js";
import { select, selectedGlob } from "../io/selection.js";
import { findGlob, type Glob } from "../symbols/glob.js";
import { qualify } from "../symbols/names.js";
import { mainStash } from "../symbols/stash.js";
import { currentSite } from "../control/sites.js";
import type { Code } from "../values/code.js";
import { toInteger, toPerlString, toText } from "../values/coerce.js";
import { Referent, type Counted } from "../values/counted.js";
import { globOf } from "../values/dereference.js";
import { hold } from "../values/lifetime.js";
import { VOID, type PerlString, type Value } from "../values/value.js";
import { joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { accumulator } from "./formline.js";

class Format extends Referent {
  constructor(readonly body: Code) {
    super();
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    body.count++;
  }

  override get typeName(): string {
    return "FORMAT";
  }

  override dispose(toLower: Counted[]): void {
    toLower.push(this.body);
  }
}

/** `format NAME =`. The body calls `formline` for each line. */
export function defineFormat(glob: Glob, body: Code): void {
  if (glob.slots.format !== undefined) warnIf("redefine", `Format ${glob.shortName} redefined`);
  glob.slots.format = new Format(body);
}

function formatIn(glob: Glob | undefined): Format | undefined {
  return glob?.slots.format instanceof Format ? glob.slots.format : undefined;
}

function formatNamed(name: string): Format | undefined {
  return formatIn(findGlob(qualify(name, currentSite().package)));
}

function failUndefined(kind: string, name: string): never {
  return fail(`Undefined ${kind} "${name.replace(/^main::/, "")}" called`);
}

/** Runs a format, and empties `$^A` into the lines that it returns. `$%` and its kin speak of the handle meanwhile. */
function linesFrom(format: Format, glob: Glob): PerlString[] {
  const selected = hold(selectedGlob());
  select(glob);
  try {
    invoke(format.body, [], 0, VOID);
  } finally {
    select(selected);
  }
  const string = toPerlString(accumulator().value);
  accumulator().set("");
  return (textOf(string).match(/[^\n]*\n|[^\n]+/g) ?? []).map((line) => withFlag(line, typeof string !== "string"));
}

const USUAL_PAGE_LENGTH = 60;

/** The page of a handle, kept in the settings that `$^`, `$=`, `$-` and `$%` show. */
class Page {
  output: PerlString = "";

  constructor(
    private readonly glob: Glob,
    private readonly settings: Map<string, Value>,
  ) {}

  private get linesLeft(): number {
    return toInteger(this.settings.get("-"));
  }

  private header(): Format | undefined {
    const chosen = this.settings.get("^");
    if (chosen === undefined) return formatNamed(`${this.glob.shortName}_TOP`) ?? formatNamed("top");
    return formatNamed(toText(chosen)) ?? failUndefined("top format", toText(chosen));
  }

  private emit(lines: readonly PerlString[]): void {
    this.output = lines.reduce(joinStrings, this.output);
    this.settings.set("-", Math.max(0, this.linesLeft - lines.length));
  }

  /** A record starts a new page if it does not fit, and is split only if it fits no page. */
  add(lines: PerlString[]): void {
    while (this.linesLeft < lines.length) {
      const header = this.header();
      this.settings.set("-", this.settings.get("=") ?? USUAL_PAGE_LENGTH);
      if (header === undefined) break;
      const number = toInteger(this.settings.get("%"));
      if (number > 0) this.output = joinStrings(this.output, toPerlString(mainStash().glob("^L").value));
      this.settings.set("%", number + 1);
      this.emit(linesFrom(header, this.glob));
      if (this.linesLeft === 0) break;
      if (this.linesLeft < lines.length) this.emit(lines.splice(0, this.linesLeft));
    }
    if (this.linesLeft < lines.length) warnIf("io", "page overflow");
    this.emit(lines);
  }
}

export function write(...target: [] | [Value]): Value {
  const holder = target.length === 0 ? selectedGlob() : holderOf(target[0]);
  const glob = holder && globOf(holder);
  if (glob === undefined || (glob.io === undefined && formatIn(glob) === undefined)) return false;
  const handle = ensureHandle(glob);
  const settings = (handle.formatSettings ??= new Map());
  const name = toText(settings.get("~") ?? glob.shortName);
  const format = settings.has("~") ? formatNamed(name) : formatIn(glob);
  const lines = linesFrom(format ?? failUndefined("format", name), glob);
  const stream = outputStreamIn(glob, "write");
  if (stream === undefined) return false;
  const page = new Page(glob, settings);
  page.add(lines);
  return stream.write(bytesFor(stream, page.output, "print")) && (!handle.autoflush || stream.flush());
}
