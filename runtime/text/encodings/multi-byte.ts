/** The encodings of Chinese, Japanese and Korean that have no shift states. */
import { isAscii } from "../../values/utf8.js";
import type { Check, Codec, Converted } from "./check.js";
import { encodeByTable } from "./single-byte.js";
import { amend, bytesBetween, readTable } from "./tables.js";

interface Description {
  readonly name: string;
  readonly mimeName?: string;
  /** The table that it is made from. */
  readonly label: string;
  /** The byte sequences that it lacks, in hexadecimal. */
  readonly lacks?: RegExp;
  /** Those that encoding avoids, where another stands for the same character. */
  readonly avoids?: RegExp;
  readonly amendments?: string;
  /** Microsoft gives the unused sequences that match each of these, in order, the next characters for private use. */
  readonly userAreas?: readonly RegExp[];
}

/** The signs that the Japanese standard and Microsoft map differently. */
const SHIFT_JIS_SIGNS = "8160:301c 8161:2016 817c:2212 8191:a2 8192:a3 81ca:ac";
const EUC_JP_SIGNS = "a1c1:301c a1c2:2016 a1dd:2212 a1f1:a2 a1f2:a3 a2cc:ac 8fa2b7:7e";
const BIG5_DOUBLES = /^a2(?:a[4-7]|c[ce])$|^f9(?:e[9ab]|f9|f[a-d])$/;

const HIGH_TRAIL = "(?:a[^0]|[b-f].)$";
const BIG5_TRAIL = `(?:[4-6].$|7[^f]$|${HIGH_TRAIL})`;

const DESCRIPTIONS: readonly Description[] = [
  { name: "shiftjis", mimeName: "Shift_JIS", label: "cp932", lacks: /^(?:8[07]|e[de]|f)/, amendments: SHIFT_JIS_SIGNS },
  {
    name: "cp932",
    label: "cp932",
    avoids: /^e[de]/,
    amendments: "a0:f8f0 fd:f8f1 fe:f8f2 ff:f8f3",
    userAreas: [/^f\d(?!7f|f[de])../],
  },
  { name: "euc-jp", mimeName: "EUC-JP", label: "eucjp", lacks: /^(?:8ff|f[9a-c])/, amendments: EUC_JP_SIGNS },
  {
    name: "euc-cn",
    mimeName: "EUC-CN",
    label: "cp936",
    lacks: /^(?:[89]|a0|..[4-9]|..a0|f[89a-f]|a2a|a6[ef]|a8(?:b[b-f]|c0))/,
    amendments: "a1a4:30fb a1aa:2015",
  },
  {
    name: "cp936",
    mimeName: "GBK",
    label: "cp936",
    amendments: "ff:f8f5",
    userAreas: [
      RegExp(`^(?:a[a-f]|f[89a-e])${HIGH_TRAIL}`),
      /^a[1-7](?!7f)(?:[4-9].|a0)$/,
      /^(?:a[1-9]|d7|fe)(?!7f)..$/,
    ],
  },
  { name: "euc-kr", mimeName: "EUC-KR", label: "cp949", lacks: /^(?:[89]|a0|..[4-9]|..a0)/ },
  { name: "cp949", label: "cp949", amendments: "80:80 ff:f8f7", userAreas: [RegExp(`^(?:c9|fe)${HIGH_TRAIL}`)] },
  { name: "big5-eten", label: "cp950", avoids: BIG5_DOUBLES, amendments: "a2cc:3038 a2cd:3039 a2ce:303a c255:5f5e" },
  {
    name: "cp950",
    label: "cp950",
    avoids: BIG5_DOUBLES,
    amendments: "80:80 ff:f8f8",
    userAreas: ["f[a-e]", "(?:8[ef]|9.|a0)", "8[1-9a-d]", "c[6-8]"].map((lead) => RegExp(`^${lead}${BIG5_TRAIL}`)),
  },
];

function hexadecimal(bytes: string): string {
  return Array.from(bytes, (byte) => byte.charCodeAt(0).toString(16)).join("");
}

function tableOf({ label, lacks, amendments = "", userAreas = [] }: Description): Map<string, string> {
  const leads = bytesBetween(0x80, 0xff);
  const trails = bytesBetween(0x40, 0xfe);
  const pairs = leads.flatMap((lead) => trails.map((trail) => lead + trail));
  const sequences = leads.concat(pairs, label === "eucjp" ? pairs.map((pair) => `\x8f${pair}`) : []);
  const table = readTable(label, lacks ? sequences.filter((bytes) => !lacks.test(hexadecimal(bytes))) : sequences);
  const spelled = userAreas.length === 0 ? [] : pairs.map(hexadecimal);
  let code = 0xe000;
  for (const area of userAreas) {
    for (const [index, pair] of pairs.entries()) {
      if (!area.test(spelled[index])) continue;
      if (!table.has(pair) || table.get(pair) === String.fromCharCode(code))
        table.set(pair, String.fromCharCode(code++));
    }
  }
  amend(table, amendments);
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
    return (this.table ??= tableOf(this.description));
  }

  private reverse(): Map<string, string> {
    const reversed = new Map<string, string>();
    for (const [bytes, character] of this.characters) {
      const rival = reversed.get(character);
      if (rival === undefined || this.description.avoids?.test(hexadecimal(rival))) reversed.set(character, bytes);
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
