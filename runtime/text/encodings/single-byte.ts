/** The encodings with one byte to a character. */
import { roundedCodePointOf } from "../../values/code-points.js";
import { isAscii } from "../../values/utf8.js";
import type { Check, Codec, Converted } from "./check.js";
import { amend, bytesBetween, readTable } from "./tables.js";

/** What each byte from 0x80 on stands for. */
function upperHalf(name: string, amendments: string): (string | undefined)[] {
  const bytes = bytesBetween(0x80, 0xff);
  if (name === "ascii") return [];
  if (name === "iso-8859-1") return bytes;
  const table = readTable(name === "MacCentralEurRoman" ? "maccenteuro" : name, bytes);
  amend(table, amendments);
  return bytes.map((byte) => table.get(byte));
}

/** The table has the bytes of each character, but for ASCII where that stands for itself. */
export function encodeByTable(
  name: string,
  table: ReadonlyMap<string | undefined, string>,
  text: string,
  check: Check,
): Converted {
  let bytes = "";
  let at = 0;
  for (const character of text) {
    const mapped = table.get(character) ?? (character < "\x80" ? character : undefined);
    const next = mapped ?? check.unencodable(name, roundedCodePointOf(character), table.get("?") ?? "?");
    if (next === undefined) break;
    bytes += next;
    at += character.length;
  }
  return [bytes, text.slice(at)];
}

export class SingleByteCodec implements Codec {
  readonly className = "Encode::XS";
  private table: readonly (string | undefined)[] | undefined = undefined;
  private reversed: ReadonlyMap<string | undefined, string> | undefined = undefined;

  constructor(
    readonly name: string,
    readonly mimeName: string | undefined,
    private readonly amendments: string = "",
  ) {}

  private get characters(): readonly (string | undefined)[] {
    return (this.table ??= upperHalf(this.name, this.amendments));
  }

  encode(text: string, check: Check): Converted {
    if (isAscii(text)) return [text, ""];
    this.reversed ??= new Map(this.characters.map((character, index) => [character, String.fromCharCode(128 + index)]));
    return encodeByTable(this.name, this.reversed, text, check);
  }

  decode(bytes: string, check: Check): Converted {
    if (this.name === "iso-8859-1" || isAscii(bytes)) return [bytes, ""];
    let text = "";
    let at = 0;
    for (; at < bytes.length; at++) {
      const code = bytes.charCodeAt(at);
      const next = code < 128 ? bytes[at] : (this.characters[code - 128] ?? check.undecodable(this.name, bytes[at]));
      if (next === undefined) break;
      text += next;
    }
    return [text, bytes.slice(at)];
  }
}
