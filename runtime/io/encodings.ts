/** The `:encoding` layer, on the encodings of Encode. Above the layer, the bytes are UTF-8. */
import { glob } from "../symbols/glob.js";
import { Check, CHECK_FLAGS, ONLY_PRAGMA_WARNINGS, type Codec, type Converted } from "../text/encodings/check.js";
import { utf8Codec } from "../text/encodings/unicode.js";
import type { Scalar } from "../values/scalar.js";
import { decodeUtf8, encodeUtf8 } from "../values/utf8.js";
import { current } from "./selection.js";
import type { Filter, Layer } from "./stream.js";

/** Knows only UTF-8, until the part of `PerlIO::encoding` is provided. */
export const layerCodecs = {
  named: (name: string): Codec | undefined => (/^utf-?8$/i.test(name) ? utf8Codec(name.includes("-")) : undefined),
};

let hasFallback = false;

/**
 * `$PerlIO::encoding::fallback`, which a layer reads as it is pushed. Its module sets it on loading, and so does the
 * first layer: what cannot be converted gives a warning, and becomes an escape.
 */
export function layerFallback(): Scalar {
  const variable = glob("PerlIO::encoding::fallback");
  if (!hasFallback) variable.set(CHECK_FLAGS.PERLQQ | CHECK_FLAGS.WARN_ON_ERR | ONLY_PRAGMA_WARNINGS);
  hasFallback = true;
  return variable.scalar;
}

/** Perl decodes ahead of the program, so its warning does not name the line of the input. */
export function decodeAhead(codec: Codec, bytes: string, check: Check): Converted {
  const { lastRead } = current;
  current.lastRead = undefined;
  try {
    return codec.decode(bytes, check);
  } finally {
    current.lastRead = lastRead;
  }
}

/** `undefined` if there is no encoding of this name. */
export function encodingLayer(name: string): Layer | undefined {
  const codec = layerCodecs.named(name);
  if (codec === undefined) return undefined;
  const check = new Check(layerFallback().value);
  return { name: "encoding", argument: codec.name, check, filter: filterFor(codec, check), utf8: true };
}

/** None for UTF-8 itself. */
function filterFor(codec: Codec, check: Check): Filter | undefined {
  if (codec.mimeName === "UTF-8") return undefined;
  // An encoding with a byte order mark has it only at the start. From there on, the order is fixed.
  let [decoder, encoder] = [codec, codec];
  const inOrder = (order: string): Codec => layerCodecs.named(codec.name + order) ?? codec;
  // A line can end inside a surrogate pair, whose first half then waits here.
  let partial = "";
  return {
    unit: codec.name.startsWith("UTF-32") ? 4 : /^U[TC]/.test(codec.name) ? 2 : 1,
    decode(bytes) {
      const [text, rest] = decodeAhead(decoder, partial + bytes, check);
      partial = rest;
      if (decoder === codec) decoder = inOrder(bytes.startsWith("\xff\xfe") ? "LE" : "BE");
      return encodeUtf8(text);
    },
    encode(bytes) {
      const [encoded] = encoder.encode(decodeUtf8(bytes) ?? utf8Codec(false).decode(bytes, check)[0], check);
      encoder = inOrder("BE");
      return encoded;
    },
  };
}
