/** The syntax of the picture lines of a format. */

export interface PictureField {
  /** The literal text that precedes it. */
  readonly before: string;
  /** `lines` is `@*` or `^*`. */
  readonly kind: "left" | "right" | "centre" | "number" | "lines";
  /** Whether it starts with `^`: it takes its text off the front of a variable, or is a number that may be missing. */
  readonly consumes: boolean;
  readonly width: number;
  /** How `sprintf` writes a number in it. */
  readonly numberFormat: string;
  /** Whether it ends in `...`. */
  readonly marksMore: boolean;
}

export interface PictureLine {
  readonly fields: readonly PictureField[];
  readonly tail: string;
  readonly hasNewline: boolean;
  /** `~`. */
  readonly hidesIfBlank: boolean;
  /** `~~`. */
  readonly repeats: boolean;
}

const FIELD = /[@^](?:(\*)|((?:0#+|#+)(?:\.#*)?|\.#+)|(<+|>+|\|+|)(\.\.\.)?)/g;

function fieldOf(before: string, found: RegExpMatchArray): PictureField {
  const [written, star, digits = "", alignment = "", dots] = found;
  const textKind = alignment[0] === ">" ? "right" : alignment[0] === "|" ? "centre" : "left";
  const point = digits.indexOf(".");
  const flags = (point < 0 ? "" : "#") + (digits[0] === "0" ? "0" : "");
  return {
    before,
    kind: star !== undefined ? "lines" : digits !== "" ? "number" : textKind,
    consumes: written[0] === "^",
    width: written.length,
    numberFormat: `%${flags}${written.length}.${point < 0 ? 0 : digits.length - point - 1}f`,
    marksMore: dots !== undefined,
  };
}

function lineOf(written: string): PictureLine {
  const hasNewline = written.endsWith("\n");
  const text = written.replaceAll("~", " ").replace(/[ \t]*\n?$/, "");
  const fields: PictureField[] = [];
  let end = 0;
  for (const found of text.matchAll(FIELD)) {
    fields.push(fieldOf(text.slice(end, found.index), found));
    end = found.index + found[0].length;
  }
  return {
    fields,
    tail: text.slice(end),
    hasNewline,
    hidesIfBlank: written.includes("~"),
    repeats: written.includes("~~"),
  };
}

export function parsePicture(picture: string): PictureLine[] {
  return picture.split(/(?<=\n)/).map(lineOf);
}
