/** Perl text as JavaScript string literals. */
import { LITERAL_NEWLINE } from "./print.js";
import { atom, type Code } from "./tree.js";

const ESCAPES: Readonly<Record<string, string | undefined>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\" };

function escape(character: string): string {
  const code = character.codePointAt(0)!;
  return ESCAPES[character] ?? (code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`);
}

/** Bytes above ASCII are escaped, so that they do not pass for characters; in `readable` text, letters and symbols stay. */
function escaped(text: string, readable: boolean): string {
  return text.replaceAll(readable ? /[\\\p{C}\p{M}]|[^\P{Z} ]/gu : /[^ -[\]-~]/gu, escape);
}

/** Text of several lines keeps them. */
export function templatePiece(text: string, keepsLines: boolean, readable: boolean = false): string {
  const lines = (keepsLines ? text.split("\n") : [text]).map((line) =>
    escaped(line, readable).replaceAll(/`|\$(?=\{)/g, "\\$&"),
  );
  return lines.join(LITERAL_NEWLINE);
}

export function hasSeveralLines(text: string): boolean {
  return text.length > 60 && /\n.*\n/s.test(text);
}

export function quoted(text: string, readable: boolean = false): Code {
  if (hasSeveralLines(text)) return atom(`\`${templatePiece(text, true, readable)}\``, "defined");
  const inner = escaped(text, readable);
  return atom(
    inner.includes('"') && !inner.includes("'") ? `'${inner}'` : `"${inner.replaceAll('"', '\\"')}"`,
    "defined",
  );
}

export function propertyKey(name: string): string {
  // Even in quotes, this key would set the prototype.
  if (name === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$|^\d+$/.test(name) ? name : JSON.stringify(name);
}
