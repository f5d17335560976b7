/** Numbers, strings and interpolation. */
import { HINT_STRICT_SUBS } from "../../runtime/internal.js";
import type {
  Bareword,
  Expression,
  Interpolation,
  NumberLiteral,
  StringLiteral,
  VersionLiteral,
} from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import { values } from "./expressions.js";
import { barewordNotAllowed } from "./problems.js";
import { hasSeveralLines, quoted, templatePiece } from "./quoting.js";
import { atom, isPlain, type Code } from "./tree.js";

export function literal(emitter: Emitter, node: NumberLiteral | StringLiteral | VersionLiteral): Code {
  if (node.kind === "string") return string(emitter, node.value, node.wide);
  if (node.kind === "version") return emitter.call("versionString", [quoted(node.text)], "defined");
  if (typeof node.value === "bigint") return atom(`${node.value}n`, "defined");
  const isAlike = /^(0x[\da-f]+(_[\da-f]+)*|0b[01]+(_[01]+)*|[1-9]\d*(_\d+)*|(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/i.test(
    node.text,
  );
  const octal = /^0o?([0-7]+)$/.exec(node.text);
  return atom(isAlike ? node.text : octal === null ? String(node.value) : `0o${octal[1]}`, "number");
}

export function string(emitter: Emitter, text: string, wide: boolean = /[^\0-\xff]/.test(text)): Code {
  return wide ? emitter.call("wide", [quoted(text, true)], "defined") : quoted(text);
}

export function bareword(emitter: Emitter, node: Bareword): Code {
  if ((emitter.state.hints & HINT_STRICT_SUBS) !== 0) emitter.refuse(node, barewordNotAllowed(node.name));
  return string(emitter, node.name);
}

export function isLiteral(node: Expression): node is NumberLiteral | StringLiteral {
  return node.kind === "number" || node.kind === "string";
}

/** `"Hello $name"` is qq`Hello ${name.value}`. */
export function interpolation(emitter: Emitter, { parts }: Interpolation): Code {
  const isText = (part: Expression): part is StringLiteral => part.kind === "string" && !part.wide;
  const inserted = parts.filter((part) => !isText(part));
  const codes = values(emitter, inserted);
  const texts = [""];
  for (const part of parts) {
    if (isText(part)) texts[texts.length - 1] += part.value;
    else texts.push("");
  }
  if (codes.length === 0) return quoted(texts[0]);
  if (codes.length === 1 && texts.join("") === "") {
    return emitter.call("stringify", codes, "defined");
  }
  const keepsLines = hasSeveralLines(texts.join(""));
  emitter.runtime("qq");
  const type = codes.every((code) => isPlain(code.type)) ? "defined" : "value";
  return {
    form: "template",
    tag: "qq",
    pieces: texts.map((text) => templatePiece(text, keepsLines)),
    values: codes,
    type,
  };
}
