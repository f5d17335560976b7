/** IBM's code pages of EBCDIC, each of which has the characters of Latin-1 in another order. */
import { Buffer } from "../../host/node.js";
import type { Check, Codec, Converted } from "./check.js";
import { encodeByTable } from "./single-byte.js";
import { amend, bytesBetween } from "./tables.js";

/** The code of the character for each byte. */
const PAGE_37 =
  "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f" +
  "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a" +
  "20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac" +
  "2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22" +
  "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4" +
  "b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7" +
  "7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff" +
  "5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f";

class EbcdicCodec implements Codec {
  readonly className = "Encode::XS";
  private tables: { decoding: Map<string, string>; encoding: Map<string, string> } | undefined = undefined;

  constructor(
    readonly name: string,
    readonly mimeName: string,
    private readonly amendments: string,
  ) {}

  private get both(): NonNullable<typeof this.tables> {
    if (this.tables !== undefined) return this.tables;
    const characters = Buffer.from(PAGE_37, "hex").toString("latin1");
    const decoding = new Map(bytesBetween(0, 255).map((byte, index) => [byte, characters[index]]));
    amend(decoding, this.amendments);
    return (this.tables = {
      decoding,
      encoding: new Map(Array.from(decoding, ([byte, character]) => [character, byte])),
    });
  }

  encode(text: string, check: Check): Converted {
    return encodeByTable(this.name, this.both.encoding, text, check);
  }

  decode(bytes: string): Converted {
    const { decoding } = this.both;
    return [Array.from(bytes, (byte) => decoding.get(byte)).join(""), ""];
  }
}

export function ebcdicCodecs(): Codec[] {
  return [
    new EbcdicCodec("cp37", "IBM037", ""),
    new EbcdicCodec("cp500", "IBM500", "4a:5b 4f:21 5a:5d 5f:5e b0:a2 ba:ac bb:7c"),
    new EbcdicCodec("cp1047", "IBM1047", "15:a 25:85 5f:5e ad:5b b0:ac ba:dd bb:a8 bd:5d"),
  ];
}
