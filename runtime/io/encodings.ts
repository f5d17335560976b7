/** The `:encoding` layer, on the encodings of Encode. Above the layer, the bytes are UTF-8. */
import { Check, CHECK_FLAGS, ONLY_PRAGMA_WARNINGS, type Codec } from "../text/encodings/check.js";
import { utf8Codec } from "../text/encodings/unicode.js";
import { decodeUtf8, encodeUtf8 } from "../values/utf8.js";
import type { Filter } from "./stream.js";

/** Knows only UTF-8, until the part of `PerlIO::encoding` is provided. */
export const layerCodecs = {
  named: (name: string): Codec | undefined => (/^utf-?8$/i.test(name) ? utf8Codec(name.includes("-")) : undefined),
};

/** What cannot be converted gives a warning, and becomes an escape. */
function lenientCheck(): Check {
  return new Check(CHECK_FLAGS.PERLQQ | CHECK_FLAGS.WARN_ON_ERR | ONLY_PRAGMA_WARNINGS);
}

export function decodeInput(bytes: string, isStrict: boolean = false): string {
  return decodeUtf8(bytes) ?? utf8Codec(isStrict).decode(bytes, lenientCheck())[0];
}

/** None for UTF-8 itself. */
export function filterFor(codec: Codec): Filter | undefined {
  if (codec.mimeName === "UTF-8") return undefined;
  // An encoding with a byte order mark has it only at the start. From there on, the order is fixed.
  let [decoder, encoder] = [codec, codec];
  const inOrder = (order: string): Codec => layerCodecs.named(codec.name + order) ?? codec;
  // A line can end inside a surrogate pair, whose first half then waits here.
  let partial = "";
  return {
    unit: codec.name.startsWith("UTF-32") ? 4 : /^U[TC]/.test(codec.name) ? 2 : 1,
    decode(bytes) {
      const [text, rest] = decoder.decode(partial + bytes, lenientCheck());
      partial = rest;
      if (decoder === codec) decoder = inOrder(bytes.startsWith("\xff\xfe") ? "LE" : "BE");
      return encodeUtf8(text);
    },
    encode(bytes) {
      const [encoded] = encoder.encode(decodeInput(bytes), lenientCheck());
      encoder = inOrder("BE");
      return encoded;
    },
  };
}
