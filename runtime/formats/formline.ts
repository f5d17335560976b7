/** `formline`, which fills the fields of a picture and adds the result to `$^A`. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import type { Glob } from "../symbols/glob.js";
import { mainStash } from "../symbols/stash.js";
import { sprintf } from "../text/sprintf.js";
import { toFloat, toPerlString, toText } from "../values/coerce.js";
import { Scalar, valueOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { parsePicture, type PictureField, type PictureLine } from "./picture.js";

/** The glob of `$^A`. */
export function accumulator(): Glob {
  return mainStash().glob("^A");
}

const BLANK = /[ \t\n\r\f\v]/;
const LEADING_BLANKS = /^[ \t\n\r\f\v]+/;

function isControl(character: string): boolean {
  return character < " " || character === "\x7f";
}

/** How many characters a `^` field shows, and how many of them count for its width. `breaks` is `$:`. */
function findBreak(characters: readonly string[], width: number, breaks: string): [shown: number, counted: number] {
  let found: [number, number] | undefined;
  for (const [at, character] of characters.entries()) {
    if (character === "\r") return [at, at];
    if (character === "\n" || (BLANK.test(character) && breaks.includes(" "))) found = [at, at];
    // Perl lets a hyphen stand out of the field.
    else if (!BLANK.test(character) && breaks.includes(character)) found = [at + 1, at];
    if (at === width) return found ?? [at, at];
  }
  return [characters.length, characters.length];
}

function firstLine(characters: readonly string[], width: number): [shown: number, counted: number] {
  const end = characters.findIndex((character) => character === "\n" || character === "\r");
  const shown = Math.min(end < 0 ? characters.length : end, width);
  return [shown, shown];
}

/** The dots follow the text if there is room, and else cover its end. */
function withDots(field: string): string {
  const isRoomy = field.endsWith("   ");
  const start = isRoomy ? field.trimEnd().length : field.length - (/[>.,:;!?]...$/.test(field) ? 4 : 3);
  return `${field.slice(0, start)}...${field.slice(start + 3)}`;
}

/** One pass over one line of a picture. */
class LineFiller {
  text = "";
  hasContent = false;
  hasConsumed = false;
  flagged = false;
  /** The blanks after the latest field, which are dropped if nothing follows. */
  private padding = 0;

  constructor(line: PictureLine, items: readonly Item[]) {
    for (const [index, field] of line.fields.entries()) {
      if (index >= items.length) warnIf("syntax", "Not enough format arguments");
      this.text += field.before;
      this.padding = 0;
      this.text += this.fill(field, index < items.length ? items[index] : false, index + 1);
    }
    if (line.tail === "") this.text = this.text.slice(0, this.text.length - this.padding);
    this.text += line.tail;
    if (!line.hasNewline) return;
    let end = this.text.length;
    while (this.text[end - 1] === " ") end--;
    this.text = `${this.text.slice(0, end)}\n`;
  }

  private fill(field: PictureField, item: Item, position: number): string {
    const value = valueOf(item);
    if (field.kind === "number") return this.number(field, value, position);
    const string = toPerlString(value, "formline", position);
    const text = textOf(string);
    const leave = (rest: string): void => {
      if (!(item instanceof Scalar)) return;
      item.set(withFlag(rest, typeof string !== "string"));
      this.hasConsumed ||= rest !== text;
    };
    this.flagged ||= typeof string !== "string";
    if (field.kind === "lines") {
      const [shown] = field.consumes ? text.split("\n", 1) : [text.replace(/\n$/, "")];
      this.hasContent ||= text !== "";
      if (field.consumes) leave(text.slice(shown.length + 1));
      return shown;
    }
    // No field looks further than two characters past its width.
    const start = Array.from(text.slice(0, 2 * (field.width + 2)));
    const breaks = toText(mainStash().glob(":").value);
    const [shown, counted] = field.consumes ? findBreak(start, field.width, breaks) : firstLine(start, field.width);
    const characters = start.slice(0, shown);
    const rest = text.slice(characters.join("").length).replace(breaks.includes(" ") ? LEADING_BLANKS : /^[\r\n]/, "");
    if (field.consumes) leave(rest);
    const filled = this.show(field, characters, counted);
    if (!field.marksMore || rest === "") return filled;
    this.padding = 0;
    return withDots(filled);
  }

  private show(field: PictureField, characters: readonly string[], counted: number): string {
    this.hasContent ||= characters.some((character) => !isControl(character) && !(field.consumes && character === " "));
    const gap = field.width - counted;
    const lead = field.kind === "right" ? gap : field.kind === "centre" ? gap >> 1 : 0;
    const text = characters.map((character) => (isControl(character) ? " " : character)).join("");
    this.padding = gap - lead;
    return " ".repeat(lead) + text + " ".repeat(this.padding);
  }

  private number({ consumes, width, numberFormat }: PictureField, value: Value, position: number): string {
    if (consumes && value === undefined) return " ".repeat(width);
    this.hasContent = true;
    const digits = textOf(sprintf(numberFormat, toFloat(value, "formline", position)));
    return digits.length > width ? "#".repeat(width) : digits;
  }
}

/** `refresh` evaluates the arguments again, for a line that repeats. */
function fillPicture(picture: Value, first: readonly Item[], refresh?: () => ListOf<Item>): boolean {
  const string = toPerlString(picture, "formline");
  let items = first;
  let taken = 0;
  for (const line of parsePicture(textOf(string))) {
    if (line.repeats && line.fields.some(({ kind, consumes }) => kind === "number" && !consumes)) {
      fail("Repeated format line will never terminate (~~ and @#)");
    }
    for (;;) {
      const { text, hasContent, hasConsumed, flagged } = new LineFiller(line, items.slice(taken));
      if (line.hidesIfBlank && !hasContent) break;
      const old = toPerlString(accumulator().value);
      accumulator().set(withFlag(textOf(old) + text, flagged || typeof old !== "string" || typeof string !== "string"));
      if (!line.repeats) break;
      const previous = items;
      if (refresh !== undefined) items = flatten(refresh());
      const isStuck = !hasConsumed && items.every((item, index) => item === previous[index]);
      if (isStuck && (refresh === undefined || textOf(old).endsWith(text.repeat(MOST_SAME_LINES))))
        fail("Runaway format");
    }
    taken += line.fields.length;
  }
  return true;
}

/** After this many repeats of a line whose arguments do not change, it is taken to have no end. */
const MOST_SAME_LINES = 200;

export function formline(picture: Value, ...list: ListOf<Item>): boolean {
  return fillPicture(picture, flatten(list));
}

/** For a line of a format with `~~`, whose arguments are evaluated again for each repeat. */
export function formlineRepeating(picture: Value, list: () => ListOf<Item>): boolean {
  return fillPicture(picture, flatten(list()), list);
}
