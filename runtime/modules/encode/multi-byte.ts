/** The encodings of Chinese, Japanese and Korean that have no shift states. The tables come from `TextDecoder`. */
import { isAscii } from "../../values/utf8.js";
import { REPLACEMENT, type Check, type Codec, type Converted } from "./check.js";
import { encodeByTable } from "./single-byte.js";

interface Description {
  readonly name: string;
  readonly mimeName?: string;
  /** What `TextDecoder` calls it, or a superset of it. */
  readonly label: string;
  /** The byte sequences that it lacks, in hexadecimal. */
  readonly lacks?: RegExp;
  /** Those that encoding avoids, where another stands for the same character. */
  readonly avoids?: RegExp;
  /** Changes the table, which goes from bytes to characters, where perl's differs. */
  readonly adjust?: (table: Map<string, string>) => void;
}

/** The signs that the Japanese standard and Microsoft map differently. */
const MICROSOFT_SIGNS = "\uff5e\u2225\uff0d\uffe0\uffe1\uffe2";
const STANDARD_SIGNS = "\u301c\u2016\u2212\xa2\xa3\xac";

function useStandardSigns(table: Map<string, string>): void {
  for (const [bytes, character] of table) {
    if (MICROSOFT_SIGNS.includes(character)) table.set(bytes, STANDARD_SIGNS[MICROSOFT_SIGNS.indexOf(character)]);
  }
}

function addKoreanSigns(table: Map<string, string>): void {
  table.set("\xa2\xe6", "\u20ac").set("\xa2\xe7", "\xae");
}

/** Microsoft gives the free codes, in order, to the syllables that the Korean standard leaves out. */
function addRemainingHangul(table: Map<string, string>): void {
  addKoreanSigns(table);
  const present = new Set(table.values());
  let syllable = 0xac00;
  for (let lead = 0x81; lead <= 0xc6; lead++) {
    for (let trail = 0x41; trail <= (lead < 0xa1 ? 0xfe : 0xa0); trail++) {
      if (trail <= 0x80 && !/[a-z]/i.test(String.fromCharCode(trail))) continue;
      while (present.has(String.fromCharCode(syllable))) syllable++;
      if (syllable <= 0xd7a3) table.set(String.fromCharCode(lead, trail), String.fromCharCode(syllable++));
    }
  }
}

const CONTROLS = /^[89].$/;
const BIG5_DOUBLES = /^a2(?:a[4-7]|c[ce])$/;

const DESCRIPTIONS: readonly Description[] = [
  { name: "shiftjis", mimeName: "Shift_JIS", label: "sjis", lacks: /^(?:87|e[de]|f)/, adjust: useStandardSigns },
  { name: "cp932", label: "sjis", avoids: /^e[de]/ },
  { name: "euc-jp", mimeName: "EUC-JP", label: "euc-jp", lacks: /^(?:[89].$|8ff|f[9a-c])/, adjust: useStandardSigns },
  {
    name: "euc-cn",
    mimeName: "EUC-CN",
    label: "gbk",
    lacks: /^(?:[89]|a0|..[4-9]|..a0|f[89a-f])/,
    adjust: (table) => table.set("\xa1\xa4", "\u30fb").set("\xa1\xaa", "\u2015"),
  },
  { name: "cp936", mimeName: "GBK", label: "gbk" },
  { name: "euc-kr", mimeName: "EUC-KR", label: "euc-kr", lacks: CONTROLS, adjust: addKoreanSigns },
  { name: "cp949", label: "euc-kr", lacks: CONTROLS, adjust: addRemainingHangul },
  { name: "big5-eten", label: "big5", lacks: /^(?:[89]|a0|f[a-f])/, avoids: BIG5_DOUBLES },
  { name: "cp950", label: "big5", avoids: BIG5_DOUBLES },
];

function readTable({ label, lacks, adjust }: Description): Map<string, string> {
  const decoder = new TextDecoder(label);
  const table = new Map<string, string>();
  const add = (...codes: number[]): void => {
    const bytes = Buffer.from(codes);
    const text = decoder.decode(bytes);
    if (text.length === 1 && text !== REPLACEMENT && !lacks?.test(bytes.toString("hex")))
      table.set(bytes.toString("latin1"), text);
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    add(lead);
    for (let trail = 0x40; trail < 0xff; trail++) {
      add(lead, trail);
      if (label === "euc-jp") add(0x8f, lead, trail);
    }
  }
  adjust?.(table);
  return table;
}

class MultiByteCodec implements Codec {
  readonly className = "Encode::XS";
  readonly name: string;
  readonly mimeName: string | undefined;
  private table: ReadonlyMap<string, string> | undefined = undefined;
  private reversed: Map<string, string> | undefined = undefined;

  constructor(private readonly description: Description) {
    this.name = description.name;
    this.mimeName = description.mimeName;
  }

  private get characters(): ReadonlyMap<string, string> {
    return (this.table ??= readTable(this.description));
  }

  private reverse(): Map<string, string> {
    const reversed = new Map<string, string>();
    for (const [bytes, character] of this.characters) {
      const rival = reversed.get(character);
      if (rival === undefined || this.description.avoids?.test(Buffer.from(rival, "latin1").toString("hex")))
        reversed.set(character, bytes);
    }
    return reversed;
  }

  encode(text: string, check: Check): Converted {
    if (isAscii(text)) return [text, ""];
    return encodeByTable(this.name, (this.reversed ??= this.reverse()), text, check);
  }

  decode(bytes: string, check: Check): Converted {
    let text = "";
    let at = 0;
    while (at < bytes.length) {
      let sequence = bytes[at];
      let character = sequence < "\x80" ? sequence : this.characters.get(sequence);
      for (let length = 2; character === undefined && length <= 3; length++) {
        character = this.characters.get(bytes.slice(at, at + length));
        if (character !== undefined) sequence = bytes.slice(at, at + length);
      }
      if (character === undefined && at === bytes.length - 1 && check.has("STOP_AT_PARTIAL")) break;
      character ??= check.undecodable(this.name, sequence);
      if (character === undefined) break;
      text += character;
      at += sequence.length;
    }
    return [text, bytes.slice(at)];
  }
}

export function multiByteCodecs(): Codec[] {
  return DESCRIPTIONS.map((description) => new MultiByteCodec(description));
}
