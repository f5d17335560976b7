/** UTF-8 as perl has it inside: surrogates and noncharacters pass. Bytes are strings of one character each. */

const NOT_ASCII = /[\u0080-\uffff]/;
const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

export function encodeUtf8(text: string): string {
  if (isAscii(text)) return text;
  // Node would replace a lone surrogate, so those are split off: they are the pieces with odd indexes.
  const pieces = text.split(/(\p{Surrogate})/u).map((piece, index) => {
    if (index % 2 === 0) return Buffer.from(piece, "utf8").toString("latin1");
    const code = piece.charCodeAt(0);
    return String.fromCharCode(0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f));
  });
  return pieces.join("");
}

/** `undefined` if the bytes are not well formed. */
export function decodeUtf8(bytes: string): string | undefined {
  if (isAscii(bytes)) return bytes;
  let text = "";
  for (const [index, piece] of bytes.split(ENCODED_SURROGATE).entries()) {
    if (index % 2 === 1) {
      text += String.fromCharCode(0xd000 | ((piece.charCodeAt(1) & 0x3f) << 6) | (piece.charCodeAt(2) & 0x3f));
      continue;
    }
    const decoded = Buffer.from(piece, "latin1").toString("utf8");
    if (Buffer.from(decoded, "utf8").toString("latin1") !== piece) return undefined;
    text += decoded;
  }
  return text;
}
