/** The C half of MIME::Base64, which has that of MIME::QuotedPrint in it. */
import { Buffer } from "../host/node.js";
import { requireBytes } from "../text/characters.js";
import type { PerlArray } from "../values/array.js";
import { isTrue, toText } from "../values/coerce.js";
import type { ModuleDefinition } from "./definition.js";

const LINE_LENGTH = 76;

function lineEnding(args: PerlArray): string {
  return toText(args.get(1) ?? "\n");
}

function encodeBase64(args: PerlArray): string {
  const digits = Buffer.from(requireBytes(args.get(0)), "latin1").toString("base64");
  const ending = lineEnding(args);
  let text = "";
  for (let start = 0; start < digits.length; start += LINE_LENGTH)
    text += digits.slice(start, start + LINE_LENGTH) + ending;
  return text;
}

/** Characters outside the alphabet are skipped, and nothing after the first `=` counts. */
function decodeBase64(args: PerlArray): string {
  const [digits] = toText(args.get(0), "subroutine entry").split("=", 1);
  return Buffer.from(digits.replace(/[^A-Za-z0-9+/]+/g, ""), "base64").toString("latin1");
}

function escapeBytes(bytes: string): string {
  return Buffer.from(bytes, "latin1").toString("hex").toUpperCase().replace(/../g, "=$&");
}

/** Breaks a line that is too long, but not inside an escape. `reserve` is the room that its end needs. */
function breakSoftly(line: string, ending: string, reserve: number): string {
  let text = "";
  let start = 0;
  while (line.length - start > LINE_LENGTH - reserve) {
    let end = start + LINE_LENGTH - 1;
    if (line[end - 1] === "=") end -= 1;
    else if (line[end - 2] === "=") end -= 2;
    text += `${line.slice(start, end)}=${ending}`;
    start = end;
  }
  return text + line.slice(start);
}

function escapeLine(line: string): string {
  let end = line.length;
  while (line[end - 1] === " " || line[end - 1] === "\t") end--;
  return line.slice(0, end).replace(/[^\t -<>-~]+/g, escapeBytes) + escapeBytes(line.slice(end));
}

function encodeQuotedPrintable(args: PerlArray): string {
  const lines = requireBytes(args.get(0)).split("\n").map(escapeLine);
  const ending = lineEnding(args);
  if (ending === "") return lines.join("=0A");
  const last = isTrue(args.get(2)) ? lines.splice(0).join("=0A") : lines.pop()!;
  const whole = lines.map((line) => breakSoftly(line, ending, 0) + ending).join("");
  return last === "" ? whole : `${whole}${breakSoftly(last, ending, 1)}=${ending}`;
}

function decodeQuotedPrintable(args: PerlArray): string {
  return requireBytes(args.get(0)).replace(
    /=([\da-f]{2})|=[ \t]*\r?\n|([ \t]+)(?![ \t]|\r?\n)|[ \t]+|\r(?=\n)/gi,
    (_, digits: string | undefined, innerBlanks: string | undefined) =>
      digits === undefined ? (innerBlanks ?? "") : String.fromCharCode(parseInt(digits, 16)),
  );
}

export function mimeBase64(): ModuleDefinition {
  return {
    subs: {
      encode_base64: ["$;$", encodeBase64],
      encoded_base64_length: ["$;$", (args) => encodeBase64(args).length],
      decode_base64: ["$", decodeBase64],
      decoded_base64_length: ["$", (args) => decodeBase64(args).length],
      "MIME::QuotedPrint::encode_qp": ["$;$$", encodeQuotedPrintable],
      "MIME::QuotedPrint::decode_qp": ["$", decodeQuotedPrintable],
    },
  };
}
