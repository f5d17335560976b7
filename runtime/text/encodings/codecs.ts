/** The encodings, by every name that they go by. */
import type { Codec } from "./check.js";
import { ebcdicCodecs } from "./ebcdic.js";
import { multiByteCodecs } from "./multi-byte.js";
import { SingleByteCodec } from "./single-byte.js";
import { FixedUnitCodec, utf8Codec } from "./unicode.js";

const ISO_PARTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16];
const WINDOWS_PAGES = [1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258];
const IBM_PAGES = [437, 775, 850, 852, 855, 857, 860, 861, 862, 863, 865, 866, 869];
const UNREGISTERED_PAGES = [737, 856, 858, 874];
/** Perl has Apple's later tables, with the euro. */
const MAC_AMENDMENTS = {
  MacCentralEurRoman: "",
  MacCroatian: "bd:3a9 d8:f8ff db:20ac",
  MacCyrillic: "a2:490 b6:491 ff:20ac",
  MacGreek: "9c:20ac af:b7 ff:ad",
  MacRoman: "bd:3a9 db:20ac f0:f8ff",
  MacTurkish: "bd:3a9 f0:f8ff f5:f8a0",
};
/** The part of ISO 8859 for `latin1`, `latin2` and so on. */
const LATIN_PARTS = [1, 2, 3, 4, 9, 10, 13, 14, 15, 16];

let codecs: readonly Codec[] | undefined;

export function allCodecs(): readonly Codec[] {
  return (codecs ??= [
    utf8Codec(true),
    utf8Codec(false),
    ...["UTF-16", "UTF-32"].flatMap((name) => [name, `${name}BE`, `${name}LE`]).map((name) => new FixedUnitCodec(name)),
    new FixedUnitCodec("UCS-2BE"),
    new FixedUnitCodec("UCS-2LE"),
    new SingleByteCodec("ascii", "US-ASCII"),
    ...ISO_PARTS.map((part) => new SingleByteCodec(`iso-8859-${part}`, part === 11 ? undefined : `ISO-8859-${part}`)),
    ...WINDOWS_PAGES.map((page) => new SingleByteCodec(`cp${page}`, `windows-${page}`, page === 1255 ? "ca:" : "")),
    ...IBM_PAGES.map((page) => new SingleByteCodec(`cp${page}`, `IBM${page}`)),
    ...UNREGISTERED_PAGES.map((page) => new SingleByteCodec(`cp${page}`, undefined)),
    new SingleByteCodec("koi8-r", "KOI8-R"),
    new SingleByteCodec("koi8-u", "KOI8-U"),
    new SingleByteCodec("hp-roman8", "hp-roman8", "ef: ff:ff"),
    ...Object.entries(MAC_AMENDMENTS).map(([name, amendments]) => new SingleByteCodec(name, undefined, amendments)),
    ...ebcdicCodecs(),
    ...multiByteCodecs(),
  ]);
}

/** From a name in lower case without its punctuation. */
const ALIASES: Readonly<Record<string, string | undefined>> = {
  usascii: "ascii",
  "646": "ascii",
  iso646us: "ascii",
  ansix341968: "ascii",
  cyrillic: "iso88595",
  arabic: "iso88596",
  greek: "iso88597",
  hebrew: "iso88598",
  thai: "iso885911",
  tis620: "iso885911",
  macintosh: "macroman",
  winlatin1: "cp1252",
  winlatin2: "cp1250",
  wincyrillic: "cp1251",
  sjis: "shiftjis",
  windows31j: "cp932",
  ujis: "eucjp",
  gb2312: "euccn",
  gbk: "cp936",
  uhc: "cp949",
  ksc56011987: "cp949",
  big5: "big5eten",
  c: "ascii",
  cp037: "cp37",
  ebcdiccpus: "cp37",
  cp65001: "utf8strict",
  gb231280: "euccn",
  iso106461: "ucs2be",
  iso88598i: "iso88598",
  macce: "maccentraleurroman",
  ucs2: "ucs2be",
  ucs4: "utf32",
  ucs4be: "utf32be",
  ucs4le: "utf32le",
};

function simplified(name: string): string {
  return name.toLowerCase().replace(/[-_.\s]/g, "");
}

function lookUp(name: string): Codec | undefined {
  // The name of a locale ends in that of its encoding. Only the hyphen tells the strict UTF-8 from perl's own.
  const own = name.replace(/^(?:[a-z]+_[a-z]+\.|x-(?=sjis|euc))/i, "");
  const simple = simplified(own.replace(/^(?:.*\b)?utf[-_ ]8\s*$/i, "utf-8-strict"))
    .replace(/^(?:iso)?latin(\d|10)$/, (_, number: string) => `iso8859${LATIN_PARTS[Number(number) - 1]}`)
    .replace(/^(?:windows|ibm|ms)(?=\d)/, "cp")
    .replace(/^xmac/, "mac");
  const wanted = Object.hasOwn(ALIASES, simple) ? ALIASES[simple] : simple;
  return allCodecs().find((codec) => simplified(codec.name) === wanted);
}

const byName = new Map<string, Codec | undefined>();

export function findCodec(name: string): Codec | undefined {
  if (!byName.has(name)) byName.set(name, lookUp(name));
  return byName.get(name);
}
