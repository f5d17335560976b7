/** From the pieces of a pattern in a program to a `Pattern`, with the caches that make that cheap. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import type { Visible } from "../control/upper-layers.js";
import { warnIf } from "../control/warnings.js";
import { isUnicodeLocale } from "../text/locale-rules.js";
import { characterNamed } from "../text/unicode/names.js";
import type { Code } from "../values/code.js";
import { toPerlString } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import {
  callOverloaded,
  convertOverloaded,
  NOT_OVERLOADED,
  overloadedBinary,
  overloadMethod,
  overloadsOf,
} from "../values/overload.js";
import { toScalar, type PerlString, type Value } from "../values/value.js";
import { fromText, joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { Compiled } from "./compiled.js";
import { Pattern } from "./pattern.js";
import { Regexp, regexpIn } from "./qr.js";
import { PatternError } from "./reader.js";
import { compileRuntimeBlock } from "./runtime-blocks.js";
import { templateOf, type Template } from "./templates.js";
import { userProperty } from "./user-properties.js";

export class PatternCode {
  constructor(
    readonly text: string,
    readonly code: Code,
  ) {}
}

/** A `(?{...})` or `(??{...})` that is written in a pattern: its whole text, and its code. */
export function patternCode(text: string, code: Code): PatternCode {
  return new PatternCode(text, code);
}

export class PatternScope {
  constructor(readonly visible: Visible) {}
}

/** Under `use re 'eval'`, a last piece without text: the variables that interpolated code blocks can see. */
export function patternScope(visible: Visible): PatternScope {
  return new PatternScope(visible);
}

type Piece = Value | PatternCode | PatternScope;

/** A piece after overloading. */
type Resolved = PerlString | Regexp | PatternCode | PatternScope;

const byText = new Map<string, Pattern>();
const COMPILATION = "regexp compilation";
const MOST_CACHED = 2000;

/** A pattern, written as in Perl: pattern`/^${prefix}\d+/i`. Slashes inside it need no escape. */
export function pattern(strings: TemplateStringsArray, ...pieces: Piece[]): Pattern {
  const template = templateOf(strings);
  return template.fixed ?? fill(template, pieces);
}

function fill(template: Template, pieces: Piece[]): Pattern {
  const { lastPieces } = template;
  let isSame = template.last !== undefined;
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    if (typeof piece !== "string") {
      if (overloadsConcatenation(piece)) return concatenated(template, pieces);
      pieces[index] = resolve(piece, index);
    }
    isSame &&= pieces[index] === lastPieces[index];
  }
  if (isSame) return template.last!;
  // The loop has resolved each of them.
  const made = patternOf(template, pieces as Resolved[]);
  if (pieces.length === 0 || template.flags.includes("o")) template.fixed = made;
  template.lastPieces = pieces;
  return (template.last = made);
}

function overloadsConcatenation(piece: Piece): piece is Referent {
  const overloads = piece instanceof Referent ? overloadsOf(piece) : undefined;
  return overloadMethod(overloads, ".") !== undefined && overloadMethod(overloads, "qr") === undefined;
}

/** With an object that overloads `.` among them, the pieces are joined by that operator, and are then only text. */
function concatenated({ texts, flags, isWide }: Template, pieces: readonly Piece[]): Pattern {
  const scopes = pieces.filter((piece) => piece instanceof PatternScope);
  let whole: Value = withFlag(texts[0], isWide);
  const append = (part: Value): void => {
    const isOverloaded = overloadsConcatenation(whole) || overloadsConcatenation(part);
    const outcome = isOverloaded ? overloadedBinary(".", whole, part, true) : NOT_OVERLOADED;
    whole = outcome === NOT_OVERLOADED ? joinStrings(toPerlString(whole), toPerlString(part, COMPILATION)) : outcome;
  };
  if (texts.join("") === "" && pieces.length - scopes.length === 1 && overloadsConcatenation(pieces[0]))
    whole = pieces[0];
  else
    for (const [index, piece] of pieces.entries()) {
      if (!(piece instanceof PatternScope)) append(piece instanceof PatternCode ? fromText(piece.text) : piece);
      if (texts[index + 1] !== "") append(withFlag(texts[index + 1], isWide));
    }
  return join(["", "", ""], [resolve(whole), ...scopes], flags, false);
}

function patternOf(template: Template, pieces: readonly Resolved[]): Pattern {
  const first = pieces[0];
  if (template.isBare && first instanceof Regexp && !template.flags.includes("p")) {
    if (pieces.length === 1 || (pieces.length === 2 && pieces[1] instanceof PatternScope)) return first.pattern;
  }
  // Most templates only ever give one pattern.
  const outcome = template.last === undefined ? undefined : template.outcomeOf(pieces);
  const made = outcome?.pattern ?? join(template.texts, pieces, template.flags, template.isWide);
  if (outcome !== undefined) outcome.pattern = made;
  return made;
}

function resolve(piece: Piece, position: number = 0): Resolved {
  if (piece instanceof Regexp && overloadsOf(piece) === undefined && piece.typeName === "REGEXP") return piece;
  if (piece instanceof PatternCode || piece instanceof PatternScope) return piece;
  if (!(piece instanceof Referent)) return regexpIn(piece) ?? toPerlString(piece, COMPILATION, position);
  const overloaded = callOverloaded(piece, "qr");
  if (overloaded !== NOT_OVERLOADED)
    return regexpIn(toScalar(overloaded)) ?? fail("Overloaded qr did not return a REGEXP");
  const converted = convertOverloaded(piece, '""');
  return converted === piece ? (regexpIn(piece) ?? toPerlString(piece)) : resolve(converted);
}

/** The pattern that a `qr` object holds, or that a value spells. */
export function patternFromValue(value: Value, flags: string): Pattern {
  const resolved = resolve(value);
  return resolved instanceof Referent ? resolved.pattern : join(["", ""], [resolved], flags, false);
}

function join(texts: readonly string[], pieces: readonly Resolved[], flags: string, wideTexts: boolean): Pattern {
  let text = texts[0];
  let isWide = wideTexts;
  let visible: Visible | undefined;
  const blocks = new Map<number, PatternCode>();
  for (const [index, piece] of pieces.entries()) {
    let string: PerlString;
    if (piece instanceof PatternCode) {
      blocks.set(text.length, piece);
      string = fromText(piece.text);
    } else if (piece instanceof Referent) {
      const { compiled, codes } = piece.pattern;
      for (const [number, { start, end }] of compiled.codeSpans.entries()) {
        const block = new PatternCode(textOf(compiled.source).slice(start, end), codes[number]);
        blocks.set(text.length + compiled.opening.length + start, block);
      }
      string = compiled.string;
    } else if (piece instanceof PatternScope) {
      visible = piece.visible;
      string = "";
    } else {
      string = piece;
    }
    isWide ||= typeof string !== "string";
    text += textOf(string) + texts[index + 1];
  }
  const plain = compile(withFlag(text, isWide), flags, blocks, pieces.length === 0);
  const { compiled } = plain;
  if (compiled.codeSpans.length === 0) return plain;
  const codes: Code[] = [];
  for (const span of compiled.codeSpans)
    codes.push(blocks.get(span.start)?.code ?? compileRuntimeBlock(compiled.source, span, visible));
  return new Pattern(compiled, codes, false);
}

/** The result has no code for its code blocks. A pattern that `isLiteral` has given its warnings as it was translated. */
function compile(
  source: PerlString,
  flags: string,
  blocks: ReadonlyMap<number, PatternCode>,
  isLiteral: boolean,
): Pattern {
  const text = textOf(source);
  // A property may be a sub of the package, which makes the same text another pattern elsewhere.
  const home = text.includes("{I") || text.includes("{^I") ? currentSite().package : "main";
  const key = `${flags}${typeof source === "string" ? "" : "8"} ${home} ${text}`;
  const cached = byText.get(key);
  if (cached !== undefined) return cached;
  const { hintHash } = currentSite();
  let compiled: Compiled;
  try {
    compiled = new Compiled(source, {
      flags,
      codeLengths:
        blocks.size === 0 ? undefined : new Map(Array.from(blocks, ([start, block]) => [start, block.text.length])),
      characterNamed: (name) => characterNamed(name, hintHash),
      isUnicodeLocale,
      userProperty: (name, ignoreCase) => userProperty(name, home, ignoreCase),
    });
  } catch (error) {
    if (error instanceof PatternError) fail(error.message);
    throw error;
  }
  if (!isLiteral) for (const warning of compiled.warnings) warnIf("regexp", warning);
  if (byText.size >= MOST_CACHED) byText.clear();
  const made = new Pattern(compiled, [], text === "");
  byText.set(key, made);
  return made;
}
