/** What perl says of bytes that are no character of UTF-8. */
import { LARGEST_SIGNED } from "./numbers.js";
import { sequenceFor, sequenceLength } from "./utf8.js";

function escaped(bytes: string): string {
  return Array.from(bytes, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`).join("");
}

function numbered(byte: string): string {
  return `0x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/** The code point, if the bytes that are missing were all this one. */
function completed(start: string, length: number, filler: string): bigint {
  let code = BigInt(start.charCodeAt(0) & (0x7f >> length));
  for (const byte of start.padEnd(length, filler).slice(1)) code = (code << 6n) | BigInt(byte.charCodeAt(0) & 0x3f);
  return code;
}

function reasonsAgainst(start: string, available: string, needed: number): string[] {
  if (start < "\xc0") return [`unexpected continuation byte ${numbered(start)}, with no preceding start byte`];
  const reasons: string[] = [];
  if (completed(start, needed, "\x80") > LARGEST_SIGNED) reasons.push("overflows");
  if (available.length < needed) {
    reasons.push(`too short; ${available.length} byte${available.length === 1 ? "" : "s"} available, need ${needed}`);
  }
  if (start.length < available.length) {
    const place = `${start.length === 1 ? "immediately" : `${start.length} bytes`} after start byte ${numbered(start)}`;
    const intruder = numbered(available[start.length]);
    reasons.push(`unexpected non-continuation byte ${intruder}, ${place}; need ${needed} bytes, got ${start.length}`);
  }
  const highest = completed(start, needed, "\xbf");
  const shortest = highest < 0x80 ? String.fromCharCode(Number(highest)) : sequenceFor(highest);
  if (shortest.length >= needed) return reasons;
  const digits = highest
    .toString(16)
    .toUpperCase()
    .padStart(highest < 256 ? 2 : 4, "0");
  const advice = "is overlong which can and should be represented with a different, shorter sequence";
  return reasons.concat(
    start.length === needed
      ? `overlong; instead use ${escaped(shortest)} to represent U+${digits}`
      : `any UTF-8 sequence that starts with "${escaped(start)}" ${advice}`,
  );
}

/** For bytes whose start is malformed: the warnings, and how many of the bytes they are about. */
export function faultsAtStart(bytes: string): [messages: string[], length: number] {
  const needed = sequenceLength(bytes.charCodeAt(0));
  const available = bytes.slice(0, needed);
  const [start] = /^.[\x80-\xbf]*/s.exec(available)!;
  const reasons = reasonsAgainst(start, available, needed);
  return [reasons.map((reason) => `Malformed UTF-8 character: ${escaped(available)} (${reason})`), start.length];
}
