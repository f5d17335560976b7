/** The encodings with one byte to a character. The tables come from Node's `TextDecoder`. */
import { roundedCodePointOf } from "../../values/code-points.js";
import { isAscii } from "../../values/utf8.js";
import { REPLACEMENT, type Check, type Codec, type Converted } from "./check.js";

const FIRST_PRINTABLE = 0xa0;
const CONTROL_OR_PRIVATE = /[\p{Control}\p{Private_Use}]/u;

/** What each byte from 0x80 on stands for. */
function upperHalf(name: string, label: string): (string | undefined)[] {
  const bytes = Uint8Array.from({ length: 128 }, (_, index) => 128 + index);
  if (name === "ascii") return [];
  if (name === "iso-8859-1") return Array.from(bytes, (byte) => String.fromCharCode(byte));
  // Without `stream`, some releases of Node take windows-1252 for Latin-1.
  const decoded = new TextDecoder(label).decode(bytes, { stream: true });
  // The web's tables fill the gaps in Microsoft's with control characters, and use Microsoft's for some of ISO's.
  return Array.from(decoded, (character, index) => {
    if (name.startsWith("iso-") && bytes[index] < FIRST_PRINTABLE) return String.fromCharCode(bytes[index]);
    const isGap = character === REPLACEMENT || (!name.startsWith("Mac") && CONTROL_OR_PRIVATE.test(character));
    return isGap ? undefined : character;
  });
}

/** The table has the bytes of each character beyond ASCII. */
export function encodeByTable(
  name: string,
  table: ReadonlyMap<string | undefined, string>,
  text: string,
  check: Check,
): Converted {
  let bytes = "";
  let at = 0;
  for (const character of text) {
    const mapped = character < "\x80" ? character : table.get(character);
    const next = mapped ?? check.unencodable(name, roundedCodePointOf(character), "?");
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
    /** What `TextDecoder` calls it. */
    private readonly label: string = name,
  ) {}

  private get characters(): readonly (string | undefined)[] {
    return (this.table ??= upperHalf(this.name, this.label));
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
