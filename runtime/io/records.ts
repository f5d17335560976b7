/** Cuts the input of a stream into records and characters. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { utf8Codec } from "../text/encodings/unicode.js";
import { recordSeparator } from "../text/record-separator.js";
import { toInteger, toText } from "../values/coerce.js";
import { ScalarReference } from "../values/scalar.js";
import { decodeUnchecked, decodeUtf8, encodeUtf8 } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { hasWideCharacter, WideString } from "../values/wide-string.js";
import { decodeAhead } from "./encodings.js";
import type { Stream } from "./stream.js";

/** Up to and with the separator, or else the rest. */
function takeThrough(stream: Stream, separator: string): string {
  let record = "";
  // The last bytes of the record so far, in which a separator may have begun.
  let overlap = "";
  while (!stream.atEnd()) {
    const { input, offset } = stream;
    const across = overlap === "" ? -1 : (overlap + input.slice(offset, offset + separator.length)).indexOf(separator);
    const within = across < 0 ? input.indexOf(separator, offset) : -1;
    const found = across >= 0 || within >= 0;
    const start = across >= 0 ? offset + across - overlap.length : within;
    stream.offset = found ? start + separator.length : input.length;
    const piece = input.slice(offset, stream.offset);
    record += piece;
    if (found) break;
    if (separator.length > 1) overlap = (overlap + piece).slice(1 - separator.length);
  }
  return record;
}

function skipNewlines(stream: Stream): void {
  while (!stream.atEnd() && stream.input[stream.offset] === "\n") stream.offset++;
}

function takeParagraph(stream: Stream): string {
  skipNewlines(stream);
  const paragraph = takeThrough(stream, "\n\n");
  skipNewlines(stream);
  return paragraph;
}

function takeCharacters(stream: Stream, count: number): string {
  if (!stream.utf8) return stream.take(count);
  let bytes = "";
  for (let missing = count; missing > 0;) {
    // Each character has at least one byte, so this never takes too many.
    let piece = stream.take(missing);
    if (piece === "") break;
    let index = 0;
    for (; index < piece.length; missing--) {
      const lead = piece.charCodeAt(index);
      index += lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    }
    piece += stream.take(index - piece.length);
    bytes += piece;
  }
  return bytes;
}

/** `:utf8` lets malformed bytes through, and only `readline` warns of them. `:encoding(UTF-8)` replaces them. */
function decodeMalformed(stream: Stream, bytes: string, warns: boolean): string {
  const encoding = stream.layers.findLast(({ name }) => name === "encoding");
  if (encoding?.check !== undefined)
    return decodeAhead(utf8Codec(encoding.argument !== "utf8"), bytes, encoding.check)[0];
  const text = decodeUnchecked(bytes);
  const stray = warns ? Array.from(text, encodeUtf8).find((piece) => decodeUtf8(piece) === undefined) : undefined;
  if (stray !== undefined)
    warnIf("utf8", `utf8 "\\x${stray.charCodeAt(0).toString(16).toUpperCase()}" does not map to Unicode`);
  return text;
}

export function asRead(stream: Stream, bytes: string, warns: boolean = true): PerlString {
  return stream.utf8 ? new WideString(decodeUtf8(bytes) ?? decodeMalformed(stream, bytes, warns)) : bytes;
}

export function readCharacters(stream: Stream, count: number): PerlString {
  return asRead(stream, takeCharacters(stream, count), false);
}

function takeRecord(stream: Stream, separator: Value): string {
  if (separator === undefined) return stream.take(Infinity);
  if (separator instanceof ScalarReference) {
    const size = toInteger(separator.target.value);
    if (size > 0) return takeCharacters(stream, size);
    fail(`Setting $/ to a reference to ${size < 0 ? "a negative integer" : "zero"} is forbidden`);
  }
  const text = toText(separator);
  if (text === "") return takeParagraph(stream);
  if (!stream.utf8 && hasWideCharacter(text)) fail("Wide character in $/");
  return takeThrough(stream, stream.utf8 ? encodeUtf8(text) : text);
}

/** `separator` is a value of `$/`. */
export function readRecord(stream: Stream, separator: Value): PerlString | undefined {
  const bytes = takeRecord(stream, separator);
  if (bytes === "") return undefined;
  stream.hasGivenRecord = true;
  return asRead(stream, bytes);
}

export function readRecords(stream: Stream): Value[] {
  const separator = recordSeparator().value;
  const records: Value[] = [];
  for (let record; (record = readRecord(stream, separator)) !== undefined;) records.push(record);
  return records;
}
